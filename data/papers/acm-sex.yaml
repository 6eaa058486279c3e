# Figures stand as printed, trailing zeros included: their last digit gives their rounding.
authors: Kozlíková K, Trnka M, Kosnáč D
title: Ventricular Repolarisation Analysed in Young Adult Men and Women Using Autocorrelation Maps
population: 89 healthy people aged 18.6 ± 0.4 years (41 men, 48 women)
# The paper prints no range. This one spans its mean ± 3 SD in completed years.
ages: [17, 19]
means:
  stt_ms: { mean: 300, sd: 31 }
  acm_mean_r: { mean: 0.838, sd: 0.073 }
  acm_pct_r90: { mean: 53, sd: 13 }
  acm_mean_r90: { mean: 0.966, sd: 0.004 }
  acm_pct_r50: { mean: 93, sd: 7 }
  acm_mean_r50: { mean: 0.875, sd: 0.035 }
  acm_mean_negative: { mean: -0.067, sd: 0.062 }
# Table 1. The first group is the men, and the second the women.
sizes: [41, 48]
comparisons:
  stt_ms: { groups: [{ mean: 293, sd: 31 }, { mean: 306, sd: 30 }], significant: false }
  t_max_mv: { groups: [{ mean: 1.04, sd: 0.25 }, { mean: 0.57, sd: 0.16 }], significant: true }
  t_min_mv: { groups: [{ mean: -0.30, sd: 0.10 }, { mean: -0.28, sd: 0.06 }], significant: false }
  acm_mean_r: { groups: [{ mean: 0.866, sd: 0.048 }, { mean: 0.815, sd: 0.083 }], significant: true }
  acm_pct_r90: { groups: [{ mean: 57, sd: 12 }, { mean: 50, sd: 14 }], significant: true }
  acm_mean_r90: { groups: [{ mean: 0.968, sd: 0.004 }, { mean: 0.965, sd: 0.003 }], significant: true }
  acm_pct_r80: { groups: [{ mean: 76, sd: 12 }, { mean: 67, sd: 15 }], significant: true }
  acm_mean_r80: { groups: [{ mean: 0.940, sd: 0.011 }, { mean: 0.935, sd: 0.014 }], significant: true }
# Types I to IV, of the men and of the women.
types: { counts: [[4, 25, 10, 2], [3, 17, 20, 8]], significant: true }
