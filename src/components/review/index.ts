export { reviewDesk } from "./review-desk.js";
