format: 1
preset: paper
seed: 1
slab:
  width_cm: 1
  length_cm: 7.5
  spacing_cm: 0.01
  endo_share: 0.5
  mid_share: 0.3
  diffusion_across_cm2_per_ms: 0.00052
  diffusion_along_cm2_per_ms: 0.0013
  match_velocity: true
  initial_state: paced
stimulus:
  current_pa_per_pf: -52
  duration_ms: 2
  depth_cm: 0.1
  patches:
    - from_cm: 0
      to_cm: 0.5
    - from_cm: 6.5
      to_cm: 7.5
channels:
  count: 85
  variation: 0.3
steps:
  upstroke_ms: 0.02
  plateau_ms: 0.2
  rest_ms: 1
  upstroke_hold_ms: 5
  activation_end_ms: 65
  rest_start_ms: 410
conductor:
  disc_diameter_cm: 15
  slab_offset_x_cm: 2
  slab_offset_y_cm: 1
  lead_count: 12
  intracellular_s_per_m: 0.3
  extracellular_ratio: 1.5
  torso_s_per_m: 0.2
  slab_thickness_cm: 1
  mesh_in_slab_cm: 0.095
  mesh_outside_cm: 0.14
pacing:
  duration_s: 300
  fixed_rr_ms: 800
  mean_rr_ms: 772
  sd_rr_ms: 78
  rr_correlation: 0.8
analysis:
  beats: 200
  stationary_within_ms: 25
  warm_up_beats: 40
  window_before_ms: 120
  window_after_ms: 90
comparisons:
  - slab:
      spacing_cm: 0.025
  - slab:
      spacing_cm: 0.05
  - slab:
      spacing_cm: 0.05
    seed: 2
  - slab:
      spacing_cm: 0.05
    seed: 3
  - slab:
      spacing_cm: 0.05
    pacing:
      duration_s: 28
    analysis:
      beats: 25
  - slab:
      spacing_cm: 0.05
    steps:
      upstroke_ms: 0.01
      plateau_ms: 0.1
      rest_ms: 0.5
    pacing:
      duration_s: 28
    analysis:
      beats: 25
