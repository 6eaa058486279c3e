import { importCompiled } from "../compiled.js";

export const { runSubjects } = await importCompiled("subject-task");
