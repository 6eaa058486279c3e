// The baseline of bench/tissue.ts: the same tables, scheme and stencil as the kernel, in plain C with doubles.
// It reads the slab from standard input, and prints the ns of a node's step and the final mean potential.
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { H, XR1, R, D, J, XR2, S, F, M, XS, F2, GATES };
enum { RATES = GATES, CA_INNER = 2 * GATES, CA_OUTER, EXCHANGE_OUT, EXCHANGE_IN, PUMP, PLATEAU, COLUMNS };
enum { TABLE_ROWS = 3201, RECTIFIER_ROWS = 2201 };

typedef struct {
  double gate[GATES], fc, q, cytosol, reticulum, subspace, sodium, potassium, gKs, gTo;
  double eNa, eK, eKs, eCa, pumpSaturation, sodiumCubed;
} Cell;

static struct {
  double rows, columns, dt, stimulusSteps, stimulusRise, untimedSteps, timedSteps, calciumEvery, monovalentEvery, endoRows;
  double across, along, diagonal;
} run;
static double tables[2][TABLE_ROWS][COLUMNS], rectifier[RECTIFIER_ROWS];
static const double FLUX = 0.185 / (0.016404 * 96485.3415), RT_OVER_F = 8314.472 * 310 / 96485.3415;

static void *filled(void *target, size_t bytes) {
  if (!target || fread(target, 1, bytes, stdin) != bytes) exit(1);
  return target;
}

static inline double within(double x, double last) { return x < 0 ? 0 : x > last ? last : x; }

static inline double buffered(double free, double change, double capacity, double affinity) {
  double square = (free + affinity) * (free + affinity);
  return free + change * square / (square + capacity * affinity);
}

static void refreshMonovalent(Cell *c) {
  c->eNa = RT_OVER_F * log(140 / c->sodium);
  c->eK = RT_OVER_F * log(5.4 / c->potassium);
  c->eKs = RT_OVER_F * log(9.6 / (c->potassium + 0.03 * c->sodium));
  c->pumpSaturation = c->sodium / (c->sodium + 40);
  c->sodiumCubed = c->sodium * c->sodium * c->sodium;
}

static inline double react(Cell *restrict c, double v, double (*restrict table)[COLUMNS], double dt) {
  const double *t = table[(int)(within((v + 110) * 16, TABLE_ROWS - 1) + 0.5)];
  double position = within((v - c->eK + 40) * 10, RECTIFIER_ROWS - 1.001), *g = c->gate;
  int row = position;
  double iK1 = rectifier[row] + (position - row) * (rectifier[row + 1] - rectifier[row]);

  double ci = c->cytosol, css = c->subspace, csr = c->reticulum, q = c->q;
  double iNaK = t[PUMP] * c->pumpSaturation, iNaCa = t[EXCHANGE_OUT] * c->sodiumCubed - t[EXCHANGE_IN] * ci;
  double sodium = (14.838 * g[M] * g[M] * g[M] * g[H] * g[J] + 0.00029) * (v - c->eNa) + 3 * (iNaK + iNaCa);
  double potassium = (0.153 * g[XR1] * g[XR2] + c->gTo * g[R] * g[S] + t[PLATEAU]) * (v - c->eK) +
                     c->gKs * g[XS] * g[XS] * (v - c->eKs) + iK1 - 2 * iNaK;
  double iCaL = g[D] * g[F] * g[F2] * c->fc * (t[CA_INNER] * css - t[CA_OUTER]);
  double calcium = 0.000592 * (v - c->eCa) - 2 * iNaCa + 0.1238 * ci / (ci + 0.0005);
  for (int k = 0; k < GATES; k++) g[k] += (t[k] - g[k]) * t[RATES + k];

  double unbound = 0.0025 / (css * css + 0.0025), kappa = (csr * csr + 5.625) / (csr * csr + 2.25);
  double release = 0.102 * css * css * q * (csr - css) / (0.4 * kappa + css * css);
  double uptake = 0.006375 * ci * ci / (ci * ci + 0.00025 * 0.00025) - 0.00036 * (csr - ci);
  double transfer = 0.0038 * (css - ci);
  double toCytosol = transfer - 0.001094 / 0.016404 * uptake - FLUX / 2 * calcium;
  double toSubspace = 0.001094 / 0.00005468 * release - 0.016404 / 0.00005468 * (transfer + FLUX / 2 * iCaL);
  c->fc += (0.6 * unbound + 0.4 - c->fc) * dt / (80 * unbound + 2 + dt / 2);
  c->q += dt * (0.005 * (1 - q) - 0.045 * kappa * css * q);
  c->cytosol = buffered(ci, dt * toCytosol, 0.2, 0.001);
  c->reticulum = buffered(csr, dt * (uptake - release), 10, 0.3);
  c->subspace = buffered(css, dt * toSubspace, 0.4, 0.00025);
  c->sodium -= dt * FLUX * sodium;
  c->potassium -= dt * FLUX * potassium;
  return v - dt * (sodium + potassium + iCaL + calcium);
}

static inline double diffused(const double *a, const double *b, const double *c, int left, int i, int right) {
  return b[i] + run.across * (a[i] + c[i] - 2 * b[i]) + run.along * (b[left] + b[right] - 2 * b[i]) +
         run.diagonal * (a[left] + a[right] + c[left] + c[right] - 4 * b[i]);
}

static void diffuse(const double *restrict v, double *restrict next, int rows, int n) {
  for (int row = 0; row < rows; row++, next += n) {
    const double *a = v + n * (row ? row - 1 : 1), *b = v + n * row, *c = v + n * (row < rows - 1 ? row + 1 : row - 1);
    next[0] = diffused(a, b, c, 1, 0, 1);
    for (int i = 1; i < n - 1; i++) next[i] = diffused(a, b, c, i - 1, i, i + 1);
    next[n - 1] = diffused(a, b, c, n - 2, n - 1, n - 2);
  }
}

int main(void) {
  filled(&run, sizeof run);
  filled(tables, sizeof tables);
  filled(rectifier, sizeof rectifier);
  int rows = run.rows, columns = run.columns, nodes = rows * columns, endoNodes = run.endoRows * columns;
  size_t fieldBytes = nodes * sizeof(double);
  Cell *cells = filled(malloc(nodes * sizeof(Cell)), nodes * sizeof(Cell));
  double *v = filled(malloc(fieldBytes), fieldBytes), *share = filled(malloc(fieldBytes), fieldBytes);
  double *next = malloc(fieldBytes), dt = run.dt, sum = 0;
  clock_t start = 0;
  for (int step = 0; step < run.untimedSteps + run.timedSteps; step++) {
    if (step == run.untimedSteps) start = clock();
    if (step % (int)run.calciumEvery == 0)
      for (int i = 0; i < nodes; i++) cells[i].eCa = RT_OVER_F / 2 * log(2 / cells[i].cytosol);
    if (step % (int)run.monovalentEvery == 0) for (int i = 0; i < nodes; i++) refreshMonovalent(cells + i);
    for (int i = 0; i < nodes; i++) v[i] = react(cells + i, v[i], tables[i >= endoNodes], dt);
    for (int i = 0; step < run.stimulusSteps && i < nodes; i++) {
      v[i] += run.stimulusRise * share[i];
      cells[i].potassium += FLUX * run.stimulusRise * share[i];
    }
    diffuse(v, next, rows, columns);
    double *done = v;
    v = next;
    next = done;
  }
  double seconds = (double)(clock() - start) / CLOCKS_PER_SEC;
  for (int i = 0; i < nodes; i++) sum += v[i];
  printf("%g %.9g\n", 1e9 * seconds / nodes / run.timedSteps, sum / nodes);
}
