import { importCompiled } from "../compiled.js";

export const { settleSubjects } = await importCompiled("subject-task");

export const prepareReports = async () => (await importCompiled("report-thread")).prepareReports();
export const helpWithReports = async (share) =>
  (await importCompiled("report-thread")).helpWithReports(share);
