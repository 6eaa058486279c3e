/** jStat ships no types. These are the parts in use. */
declare module "jstat" {
  const jStat: {
    gammaln(x: number): number;
    ibeta(x: number, a: number, b: number): number;
    normal: { inv(p: number, mean: number, sd: number): number };
  };
  export default jStat;
}
