# A study in format 1. It must open unchanged in every later version, so never edit the files in this folder.
format: 1
title: Stored sample
description: Synthetic beats made by a formula.
credit: No people were recorded.
synthetic: true
subjects:
  file: people.csv
  columns: { id: Number }
  recording: s{Number}.csv
  sex: { male: 1, female: 2 }
  where:
    age: { min: 18, max: 24 }
recordings:
  unit: mV
controls:
  where: { arm: healthy }
analysis:
  baseline: none
  alpha: clamp
  age_cut: 21
  seed: 7
  resamples: 99
  group_by: arm
  v_index: { estimator: per-beat, min_beats: 40 }
simulation: simulation
publish:
  covariates: [weight]
