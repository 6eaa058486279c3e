/** Files that hold their leads in several groups: DICOM's multiplex groups, aECG's sequence sets, MUSE's waveforms. */
import { isStandardLead, isLimbLead, isTwelveLead } from "../../src/core/maps/twelve-lead.js";
import { namedByStudy, requireChannelCount } from "./choose-leads.js";
import { fail, warn } from "./context.js";
import { findOtherSignals, isEcgName, nameLeads } from "./lead-names.js";
import type { Channel, ReadContext } from "./types.js";
import { isOtherQuantity } from "./units.js";

export interface LeadGroup {
  channels: Channel[];
  /** On a clock that the groups share. Absent if the file does not say when the group starts. */
  startMs?: number;
}

export interface GroupedChannel<Group> {
  group: Group;
  /** Its place in the group. */
  index: number;
  channel: Channel;
}

/** Eight leads make a whole standard ECG, so more do not make a group the better one. */
const enoughLeads = 8;
/** Simultaneous groups share at least this much of the longer one. */
const leastOverlap = 0.8;

export function refuseSequential(context: ReadContext): never {
  return fail(context, {
    cause: "the leads were recorded one group after another, and maps need simultaneous leads",
    mend: "Export the ECG with all leads over the same seconds, not in the layout of a printout.",
  });
}

function describe<Group extends LeadGroup>(context: ReadContext, group: Group) {
  const { channels } = group;
  const startMs = Number.isFinite(group.startMs) ? (group.startMs as number) : 0;
  requireChannelCount(context, channels.length);
  const names = nameLeads(channels.map(({ label }) => label)).map(({ name }) => name);
  const isOther = findOtherSignals(names);
  const isNamed = namedByStudy(context);
  const leads = [...channels.keys()].filter((index) => {
    if (isNamed(names[index]) || isNamed(channels[index].label)) return true;
    if (context.options.leads && names[index]) return false;
    return !isOtherQuantity(channels[index].unit) && (isEcgName(names[index]) || !isOther[index]);
  });
  const lengthsMs = channels.map(
    ({ sampleCount, rateHz = context.options.rateHz ?? 1 }) => (1000 * sampleCount) / rateHz,
  );
  const size = channels.reduce((sum, { sampleCount }) => sum + sampleCount, 0);
  return { group, names, leads, size, startMs, endMs: startMs + Math.max(0, ...lengthsMs) };
}

/** The channels of the group with the most leads, and the further leads of any that was recorded along with it. */
export function joinGroups<Group extends LeadGroup>(
  context: ReadContext,
  groups: Group[],
): GroupedChannel<Group>[] {
  const all = groups.map((group) => describe(context, group));
  const worth = ({ leads }: (typeof all)[number]): number => Math.min(leads.length, enoughLeads);
  const [main, ...others] = all.toSorted((a, b) => worth(b) - worth(a) || b.size - a.size);
  const taken = new Map([[main, [...main.names.keys()]]]);
  const names = new Set(main.names.filter(Boolean));
  const apart: typeof all = [];
  for (const other of others) {
    const overlapMs = Math.min(main.endMs, other.endMs) - Math.max(main.startMs, other.startMs);
    const longerMs = Math.max(main.endMs - main.startMs, other.endMs - other.startMs);
    const isTimed = main.group.startMs !== undefined && other.group.startMs !== undefined;
    const further = other.leads.filter((index) => !names.has(other.names[index]));
    if (!further.length) continue;
    if (!isTimed || !(overlapMs >= leastOverlap * longerMs)) apart.push(other);
    else {
      taken.set(other, further);
      for (const index of further) if (other.names[index]) names.add(other.names[index]);
    }
  }

  const hasLimbs = [...names].filter(isLimbLead).length > 1;
  const isLacking = (name: string): boolean => !!name && !names.has(name) && !(hasLimbs && isLimbLead(name));
  const lost = apart.find((other) => other.leads.some((index) => isLacking(other.names[index])));
  if (lost && !isTwelveLead([...names].filter(isStandardLead))) {
    if (lost.group.startMs !== undefined && main.group.startMs !== undefined) refuseSequential(context);
    fail(context, {
      cause: `its leads lie in ${groups.length} groups, and it does not say whether these were recorded at the same time`,
      mend: "Export all leads as one group, or name the leads of one group in recordings.leads.",
    });
  }
  const read = all.filter((each) => taken.has(each));
  if (read.length < all.length) {
    const numbers = read.map((each) => all.indexOf(each) + 1).join(" and ");
    warn(context, {
      cause: `of ${all.length} groups of leads, only number ${numbers} is read, which has the most leads and samples`,
    });
  }
  return read.flatMap((each) =>
    (taken.get(each) ?? []).map((index) => {
      const channel = each.group.channels[index];
      const delayMs = (channel.delayMs ?? 0) + each.startMs - main.startMs;
      return { group: each.group, index, channel: { ...channel, delayMs } };
    }),
  );
}
