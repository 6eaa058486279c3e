export { groupMapsFigure } from "./group-maps.js";
export { subjectGallery } from "./subject-gallery.js";
