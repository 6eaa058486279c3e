# Figures stand as printed, trailing zeros included: their last digit gives their rounding.
authors: Martinka J, Kozlíková K
title: Age Dependence of the Vulnerability Index in Young People
population: 58 healthy people, 29 aged 18 to 19 and 29 aged 20 to 25 (26 men and 3 women in each group)
ages: [18, 25]
# The first group is the older (B in the paper), and the second the younger (A).
sizes: [29, 29]
comparisons:
  vi_min: { groups: [{ mean: 11.01, sd: 4.06 }, { mean: 10.45, sd: 3.42 }], significant: false }
  alpha: { groups: [{ mean: 0.758, sd: 0.171 }, { mean: 0.8278, sd: 0.1843 }], significant: false }
  acceptable: { groups: [{ mean: 18.9, sd: 6.9 }, { mean: 20.4, sd: 6.3 }], significant: false }
