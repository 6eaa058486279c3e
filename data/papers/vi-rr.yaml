# Figures stand as printed, trailing zeros included: their last digit gives their rounding.
authors: Martinka J, Kozlíková K
title: Dependence of the Vulnerability Index on the Heart Cycle Length
year: 2007
population: 106 healthy people aged 18 to 25 (59 men, 47 women)
ages: [18, 25]
n: 106
means:
  rr_ms: { mean: 872, sd: 114 }
  heart_rate_bpm: { mean: 69.9, sd: 8.7 }
  vi_min: { mean: 9.45, sd: 5.00 }
  vi_mean: { mean: 15.81, sd: 5.15 }
# VI = intercept + slope × RR
lines:
  vi_min: { intercept: -12.12, slope: 0.025, r: 0.562, significant: true }
  vi_mean: { intercept: -1.0049, slope: 0.0195, r: 0.386, significant: true }
# VI_mean = exp(intercept + slope × RR), reported as not significantly better than the line
exponential: { intercept: 1.671, slope: 0.0012, r: 0.392 }
