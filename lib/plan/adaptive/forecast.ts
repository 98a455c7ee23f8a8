import type { Assignment } from './assignment';
import { chanceOf, FILE_BYTES } from './file-costs';
import type { PlanExplanation } from './types';

/** The bytes and requests of a first visit and of a returning one, for the log and the report. */
export function forecastVisits(plan: Assignment): Pick<PlanExplanation, 'first' | 'returning'> {
  const { traffic, fileCosts } = plan.costModel;
  const [first, returning] = [
    { bytes: 0, requests: 0 },
    { bytes: 0, requests: 0 },
  ];
  const files = [
    ...plan.pageFiles.filter(({ isEmitted }) => isEmitted),
    ...plan.bundlesOf().map(({ moduleGroups, bytes, rate }) => {
      const entryPositions = new Set(
        [...moduleGroups].flatMap(({ pageUsage }) => pageUsage.entryPositions),
      );
      return { bytes, rate, pages: traffic.pagesOf([...entryPositions]) };
    }),
  ];
  for (const { pages, bytes, rate } of files) {
    const needed = fileCosts.neededByFixedVisit(traffic.shareOf(pages));
    const again = fileCosts.neededAgain(needed);
    const changed = again * chanceOf(rate);
    first.requests += needed;
    first.bytes += needed * (bytes + FILE_BYTES);
    returning.requests += needed - again + changed;
    returning.bytes +=
      (needed - again) * (bytes + FILE_BYTES) +
      changed * (bytes * fileCosts.refetchedShare + FILE_BYTES);
  }
  return { first, returning };
}
