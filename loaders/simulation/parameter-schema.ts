/** The keys of a parameter file. Each is the snake_case of a field in the core's parameters, which describes it. */
import * as z from "zod";

export const parameterFormat = 1;

const positive = z.number().positive();
const share = z.number().min(0).max(1);
const count = z.int().min(1);
const step = z.number().min(0.0005).max(1);
const section = <Shape extends z.ZodRawShape>(shape: Shape) => z.strictObject(shape).partial().optional();

const changes = {
  seed: z.int32().min(0).optional(),
  slab: section({
    width_cm: positive,
    length_cm: z.number().min(0),
    spacing_cm: z.number().min(0.001).max(0.1),
    endo_share: share,
    mid_share: share,
    diffusion_across_cm2_per_ms: z.number().min(0.00005).max(0.01),
    diffusion_along_cm2_per_ms: z.number().min(0.00005).max(0.01),
    match_velocity: z.boolean(),
    initial_state: z.enum(["paced", "published"]),
  }),
  stimulus: section({
    current_pa_per_pf: z.number().min(-500).negative(),
    duration_ms: positive.max(10),
    depth_cm: positive,
    patches: z.array(z.strictObject({ from_cm: z.number().min(0), to_cm: z.number().min(0) })).min(1),
  }),
  channels: section({ count: z.number().min(1), variation: z.number().min(0).max(2) }),
  steps: section({
    upstroke_ms: step.max(0.1),
    plateau_ms: step.max(0.5),
    rest_ms: step,
    upstroke_hold_ms: z.number().min(2),
    activation_end_ms: count,
    rest_start_ms: count,
  }),
  conductor: section({
    disc_diameter_cm: positive,
    slab_offset_x_cm: z.number(),
    slab_offset_y_cm: z.number(),
    lead_count: z.int().min(3).max(128),
    intracellular_s_per_m: positive,
    extracellular_ratio: positive,
    torso_s_per_m: positive,
    slab_thickness_cm: positive,
    mesh_in_slab_cm: positive,
    mesh_outside_cm: positive,
  }),
  pacing: section({
    duration_s: positive.max(3600),
    fixed_rr_ms: positive.max(5000),
    mean_rr_ms: positive.max(5000),
    sd_rr_ms: z.number().min(0),
    rr_correlation: z.number().gt(-1).lt(1),
    measured_rr_ms: z.array(positive.max(5000)).min(1),
  }),
  analysis: section({
    beats: z.int().min(2),
    stationary_within_ms: positive,
    warm_up_beats: z.int().min(0),
    window_before_ms: positive,
    window_after_ms: positive,
  }),
};

export const parameterFileSchema = z.strictObject({
  format: count.optional(),
  preset: z.enum(["strand", "quick", "standard", "paper"]).optional(),
  ...changes,
  /** Each repeats the experiment with these further changes. */
  comparisons: z.array(z.strictObject(changes)).optional(),
});

export type ParameterFile = z.output<typeof parameterFileSchema>;
