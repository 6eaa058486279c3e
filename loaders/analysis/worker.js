import { importCompiled } from "../compiled.js";

export const { settleSubjects } = await importCompiled("subject-task");
