export { createReviewHandler } from "./handler.js";
export { publishedReview, readReview, reviewFileName } from "./review-file.js";
