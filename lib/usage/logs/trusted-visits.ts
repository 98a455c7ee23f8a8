/** Counts the visits of the logs that tell visitors apart, and says why each other log does not. */
import { useOfAddresses } from './shared-addresses';
import type { Counts } from './tally';
import type { NoVisits } from './visitors';
import { LONGEST_VISIT, type VisitCounts, type VisitFinder } from './visits';

/** With more of a log's views in doubt, the default visit is the better guess. */
const MOST_IN_DOUBT = 1 / 3;

export function trustedVisits(
  visits: VisitFinder,
  logs: Counts[],
  counts: (place: number, log: number) => boolean,
): { visitsByLog: Map<number, VisitCounts>; whyNone: Map<number, NoVisits> } {
  const uses = useOfAddresses(() => visits.byAddress(counts));
  const whyNone = new Map<number, NoVisits>();
  for (const [log, { views, doubts, isTable }] of logs.entries()) {
    if (isTable) continue;
    const sum = (byPlace: Map<number, number>): number =>
      [...byPlace].reduce((all, [place, amount]) => all + (counts(place, log) ? amount : 0), 0);
    const [total, use] = [sum(views), uses.get(log)];
    const shares = new Map([...doubts].map(([reason, byPlace]) => [reason, sum(byPlace) / total]));
    const [largest] = [...shares].sort(([, a], [, b]) => b - a);
    const inDoubt = [...shares.values()].reduce((a, b) => a + b, 0);
    // A busy proxy's views may all run together, into visits that are too long to count.
    const isShared = use
      ? use.shared / use.views > MOST_IN_DOUBT
      : total > LONGEST_VISIT * visits.scale;
    if (largest && inDoubt > MOST_IN_DOUBT) whyNone.set(log, largest[0]);
    else if (isShared) whyNone.set(log, 'proxy');
  }
  const visitsByLog = visits.count((place, log) => counts(place, log) && !whyNone.has(log));
  return { visitsByLog, whyNone };
}
