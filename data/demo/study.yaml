title: Synthetic demonstration cohort
description: >-
  Simulated young adults with 24 torso leads each, from a surface source model of the ventricles in a
  homogeneous torso. Every difference between them was put in by the generator and says nothing about people.
synthetic: true
recordings:
  layout: layout.csv
analysis:
  v_index:
    window_s: 60
