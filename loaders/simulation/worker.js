// A worker thread does not inherit the main thread's TypeScript loader.
import { register } from "tsx/esm/api";

register({ tsconfig: false });
await import("./job-thread.ts");
