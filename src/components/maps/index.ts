export { acmFigure, type AcmFigureOptions } from "./acm-figure.js";
export { mapFigure, mapKey, mapRow, type MapOptions, type MapRowOptions } from "./map-figure.js";
export { vulnerabilityPanel, type VulnerabilityPanelOptions } from "./vulnerability-panel.js";
