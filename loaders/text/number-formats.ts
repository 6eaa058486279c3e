/** The text of a workbook's number, as far as its format changes what the number means. */

const currency = /^(?:eur|usd|chf|gbp|czk|pln|huf|sek|nok|dkk|kč|kr|zł|ft)\W*$/i;
const literal = /"[^"]*"|\\./g;

/** A whole number in a format that makes it a code: 007, S001 or 12-003. A unit after it leaves it a number. */
function asCode(value: number, format: string): string | undefined {
  const tokens = format.split(";")[0].match(/"[^"]*"|\\.|general|./gi) ?? [];
  const isDigit = (token: string): boolean => /^(?:[0#]|general)$/i.test(token);
  const [first, last] = [tokens.findIndex(isDigit), tokens.findLastIndex(isDigit)];
  if (first < 0 || tokens.some((token) => /^[.,%?/*@[eE]$/.test(token))) return undefined;
  const texts = tokens.map((token) => token.replace(/^"(.*)"$|^\\(.)$/, "$1$2"));
  const [before, after] = [texts.slice(0, first).join(""), texts.slice(last + 1).join("")];
  const hasPrefix = /\p{L}/u.test(before) && !currency.test(before);
  const zeros = tokens.filter((token) => token === "0").length;
  if (!hasPrefix && (zeros < 2 || before || !/^(?:[-_].+|[A-Z])?$/.test(after))) return undefined;
  const digits = [...String(value).padStart(zeros, "0")];
  // Digits fill their places from the right, and the first place takes those that are left.
  for (let at = last; at >= first; at--)
    if (isDigit(tokens[at])) texts[at] = (at === first ? digits.splice(0) : digits.splice(-1)).join("");
  return texts.join("");
}

function asClock(days: number): string {
  const microseconds = Math.round(days * 86_400e6);
  const seconds = ((microseconds % 60e6) / 1e6).toFixed(6).padStart(9, "0");
  return `${Math.floor(microseconds / 60e6)}:${seconds}`;
}

export function showNumber(stored: string, format: string, epochMs: number, isSignal: boolean): string {
  const value = Number(stored);
  if (!stored.trim() || !Number.isFinite(value)) return stored;
  if (!format) return String(value);
  const codes = format.replace(literal, "").replace(/\[(?![hms]+\])[^\]]*\]/gi, "");
  const isInCalendar = Math.abs(value) < 3e6;
  if (isSignal && /h\]?:m|m\]?:s|ss?\]?[.,]0|\[s/i.test(codes) && value >= 0 && isInCalendar)
    return asClock(value);
  if (/[dy]/i.test(codes) && isInCalendar) {
    return new Date(epochMs + Math.round(value * 86_400) * 1000)
      .toISOString()
      .replace(/(T00:00:00)?\.000Z/, "");
  }
  const mayBeCode = !isSignal && Number.isSafeInteger(value) && value >= 0;
  return (mayBeCode ? asCode(value, format) : undefined) ?? String(value);
}
