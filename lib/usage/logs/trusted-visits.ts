/** Counts the visits of the logs that tell visitors apart, and says why each other log does not. */
import type { LogCounts } from './request-counter';
import { useOfAddresses } from './shared-addresses';
import type { NoVisits } from './visitors';
import { LONGEST_VISIT, type VisitCounts, type VisitFinder } from './visits';

/** If more of a log's views have an uncertain visitor, the default visit is the better guess. */
const MAX_UNCERTAIN_SHARE = 1 / 3;

export function trustedVisits(
  visits: VisitFinder,
  logs: LogCounts[],
  counts: (urlGroup: number, log: number) => boolean,
): { visitsByLog: Map<number, VisitCounts>; whyNone: Map<number, NoVisits> } {
  const uses = useOfAddresses(() => visits.byAddress(counts));
  const whyNone = new Map<number, NoVisits>();
  for (const [log, { views, uncertainViews, isTable }] of logs.entries()) {
    if (isTable) continue;
    const sum = (byUrlGroup: Map<number, number>): number =>
      [...byUrlGroup].reduce(
        (all, [urlGroup, amount]) => all + (counts(urlGroup, log) ? amount : 0),
        0,
      );
    const [total, use] = [sum(views), uses.get(log)];
    const shares = new Map(
      [...uncertainViews].map(([reason, byUrlGroup]) => [reason, sum(byUrlGroup) / total]),
    );
    const [largest] = [...shares].sort(([, a], [, b]) => b - a);
    const uncertain = [...shares.values()].reduce((a, b) => a + b, 0);
    // A busy proxy's views may all run together, into visits that are too long to count.
    const isShared = use
      ? use.shared / use.views > MAX_UNCERTAIN_SHARE
      : total > LONGEST_VISIT * visits.scale;
    if (largest && uncertain > MAX_UNCERTAIN_SHARE) whyNone.set(log, largest[0]);
    else if (isShared) whyNone.set(log, 'proxy');
  }
  const visitsByLog = visits.count((urlGroup, log) => counts(urlGroup, log) && !whyNone.has(log));
  return { visitsByLog, whyNone };
}
