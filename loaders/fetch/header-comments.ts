import { readFileSync } from "node:fs";

/** A reader of the comments of a WFDB header, such as "# Age: 59", by their labels. */
export function commentsOf(path: string): (label: string) => string {
  const header = readFileSync(path, "latin1");
  return (label) => new RegExp(`^# *${label}:[ \t]*(.*?) *\r?$`, "im").exec(header)?.[1] ?? "";
}

const sinusRhythm = "426783006";

/** What a header in the form of the PhysioNet Challenges says. A control has sinus rhythm and no other code. */
export function challengeFacts(path: string): {
  age: string;
  sex: string;
  group: "control" | "patient";
  dx: string;
} {
  const comment = commentsOf(path);
  const [age, sex, dx] = [comment("Age"), comment("Sex"), comment("Dx").replace(/\s/g, "")];
  return {
    // An unknown age is written NaN or -1, and PTB-XL's 300 stands for over 89.
    age: /^\d+(?:\.\d+)?$/.test(age) && (Number(age) <= 125 || Number(age) === 300) ? age : "",
    sex: /^(?:m|f|male|female)$/i.test(sex) ? sex : "",
    group: dx === sinusRhythm ? "control" : "patient",
    dx,
  };
}
