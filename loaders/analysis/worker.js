// A worker thread does not inherit the main thread's TypeScript loader.
import { register } from "tsx/esm/api";

register({ tsconfig: false });
export const { runSubjects } = await import("./subject-task.ts");
