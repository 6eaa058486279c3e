/** The long run: npx tsx test/formats/long-mutation.ts [INPUTS PER PARSER] [PARSER...] */
import { parsers, runMutations } from "./mutation.js";

const [count = "100000", ...chosen] = process.argv.slice(2);
for (const parser of chosen.length ? chosen : Object.keys(parsers)) {
  try {
    const { read, refused, slowestMs } = await runMutations(parser, Number(count), 2);
    console.log(`${parser}: ${read} read, ${refused} refused, slowest ${slowestMs} ms of CPU`);
    if (slowestMs > 1000) process.exitCode = 1;
  } catch (error) {
    console.error(error);
    process.exitCode = 1;
  }
}
