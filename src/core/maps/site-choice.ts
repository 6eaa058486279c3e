import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** Components beyond this share of the variance are treated as noise that no other site can predict. */
const keptVariance = 0.9995;
const mostExchangeRounds = 4;

/** The covariance that the leading principal components of the maps explain, with the rest on its diagonal. */
function leadingPart(covariance: Matrix): Matrix {
  const pattern = covariance.clone().center("row").center("column");
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(pattern, {
    assumeSymmetric: true,
  });
  const leading = covariance.clone();
  let spare = (1 - keptVariance) * pattern.trace();
  // The eigenvalues come in ascending order.
  for (let component = 0; (spare -= realEigenvalues[component]) > 0; component++) {
    const loadings = eigenvectorMatrix.getColumn(component);
    for (let row = 0; row < loadings.length; row++) {
      for (let column = 0; column < loadings.length; column++) {
        if (row === column) continue;
        const part = realEigenvalues[component] * loadings[row] * loadings[column];
        leading.set(row, column, leading.get(row, column) - part);
      }
    }
  }
  return leading;
}

/** Takes out of a covariance, in place, what measuring at a site explains. */
function measureAt(residual: Float64Array[], site: number): void {
  const shared = residual[site].slice();
  residual.forEach((row, point) => {
    const slope = shared[point] / shared[site];
    for (let other = 0; other < row.length; other++) row[other] -= slope * shared[other];
  });
}

/** The free site whose measurement most lowers the squared error summed over all points. */
function bestSite(residual: Float64Array[], taken: number[]): number {
  const gains = residual.map((row, site) =>
    taken.includes(site) ? -Infinity : row.reduce((sum, value) => sum + value * value, 0) / row[site],
  );
  return gains.indexOf(Math.max(...gains));
}

/**
 * The points from which the principal components of maps, and so the maps, are best recovered: the idea of Barr,
 * Spach and Herman-Giddens (1971). Sites are added one at a time, then exchanged while that helps.
 */
export function chooseSites(covariance: Matrix, count: number): number[] {
  const leading = leadingPart(covariance).to2DArray();
  function residualAfter(sites: number[]): Float64Array[] {
    const residual = leading.map((row) => Float64Array.from(row));
    for (const site of sites) measureAt(residual, site);
    return residual;
  }
  const sites: number[] = [];
  for (const residual = residualAfter([]); sites.length < count;) {
    sites.push(bestSite(residual, sites));
    measureAt(residual, sites[sites.length - 1]);
  }
  for (let round = 0, moved = true; moved && round < mostExchangeRounds; round++) {
    moved = false;
    for (let slot = 0; slot < count; slot++) {
      const others = sites.toSpliced(slot, 1);
      const site = bestSite(residualAfter(others), others);
      moved ||= site !== sites[slot];
      sites[slot] = site;
    }
  }
  return sites.sort((first, second) => first - second);
}
