/** The text in which a recording states its filters. */

/** East Asian keyboards type wider digits, signs and letters. */
const narrowed = (text: string): string => text.normalize("NFKC");

/** A field that starts with a cut-off, such as "0,05-150", in the form that `Number` and `parseFloat` read. */
export const cutoffText = (field = ""): string => narrowed(field).replace(",", ".");

const number = String.raw`(\d*[.,]?\d+(?:e[+-]?\d+)?)\.?`;
const unit = String.raw`\s*[([]?(m?hz|m?s(?:ec(?:onds?)?)?(?![a-z]))?`;
const highPass = String.raw`(?:hpf?|high[ _-]?pass|hochpass|low[ _-]?cut(?:[ -]?off)?|lff)(?:[ _-]?(?:filter|freq(?:uency)?|cut[ -]?off))*`;
const lowPass = String.raw`(?:lpf?|low[ _-]?pass|tiefpass)`;
const joint = String.raw`(?:\s*[([]hz[)\]])?[\s:=_<>~@(]*(?:at\s+)?`;

/** In order of trust. Each captures a value and its unit. */
const forms = [
  // A field that starts with a number puts every value before its name: "0.5Hz HP 100Hz LP".
  String.raw`^(?:[\d.,]+\s*(?:hz)?\s*${lowPass}[\s,;]*)?${number}${unit}\s*${highPass}(?![a-z:=])`,
  String.raw`(?<![a-z])${highPass}${joint}(?:(dc|off|none)|${number})${unit}`,
  String.raw`(?<![a-z])(?:tc|time[ _-]?constant)${joint}${number}\s*(m?s)`,
  // A pass band, unless it is a notch's: "0.05-150Hz", "BP: DC to 100 Hz".
  String.raw`(?<![\d.,]|(?:\bn|notch|stop|\bbs)[a-z\s:=]*)(?:(dc)|${number})\s*(m?hz)?\s*(?:[-–]|to|\.\.)\s*\d[\d.,]*\s*k?hz`,
].map((form) => new RegExp(form));

/** The cut-off that an EDF prefiltering field such as "HP:0.1Hz LP:75Hz" states. "HP:3.2s" is a time constant. */
export function highPassIn(prefiltering: string): number | undefined {
  if (!prefiltering) return undefined;
  const text = narrowed(prefiltering).toLowerCase();
  const [value, stated = "hz"] =
    forms
      .map((form) => form.exec(text))
      .find(Boolean)
      ?.slice(1)
      .filter(Boolean) ?? [];
  if (value === undefined) return undefined;
  const amount = Number(value.replace(",", ".")) / (stated.startsWith("m") ? 1000 : 1);
  if (!amount) return 0;
  return stated.endsWith("hz") ? amount : Number((1 / (2 * Math.PI * amount)).toPrecision(2));
}
