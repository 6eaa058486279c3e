export { viAgeCrossScores, viAgePermutation } from "./contrasts.js";
export { viControlCount } from "./control-count.js";
export { viAgeExtremes, viAgePaperAnalysis, viAgeVerdict } from "./paper.js";
