#!/usr/bin/env node
// The command runs from source, so that an edit to the core shows in the next build.
import { register } from "tsx/esm/api";

register({ tsconfig: false });
await import("./main.ts");
