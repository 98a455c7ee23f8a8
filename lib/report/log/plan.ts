/** Puts the adaptive profile's explanation of its plan into words. */
import type { PlacementReason, PlanExplanation, VisitLoad } from '../../plan/adaptive/types';
import type { Log } from '../../shared/log';
import { count, formatSize, listSome, printable } from '../../shared/words';

/** A smaller share of a visit's cost is within the error of the estimates. */
const MIN_GAIN_TO_MENTION = 0.02;

const percent = (share: number): string =>
  share < 0.005 ? 'under 1 %' : `${Math.round(share * 100)} %`;
const bytes = (amount: number): string => formatSize(Math.round(Math.abs(amount)));
const load = (each: VisitLoad): string =>
  `${bytes(each.bytes)} in ${each.requests.toFixed(1)} requests`;

export function describePlan(log: Log, explanation: PlanExplanation): void {
  const { visits, first, returning, gained, reasons, hasLoggedViews } = explanation;
  const pages = count(Number(visits.pages.toFixed(1)), 'page');
  log.say(
    `Scripts for a visit of ${pages}${hasLoggedViews ? ', by your page views' : ''}: about ${load(first)} at first, ${load(returning)} on a return`,
  );
  if (gained > 0)
    log.say(`The plan changed: a visit costs ${percent(gained)} less than if nothing had moved.`);
  for (const line of adviceOnPlan(explanation)) log.say(line);
  for (const reason of reasons) {
    const [{ packageLabel } = {}] = reason.modules;
    // Nobody wonders why a page's own code is in that page.
    if (reason.bundle ?? packageLabel ?? reason.pages > 1)
      log.detail(`${nameModules(reason)} ${explain(reason, explanation)}`);
  }

  const pullingIn = reasons.flatMap(({ why, modules, pages: loading }) =>
    why.kind === 'pulls-in' && loading > 1 ? modules : [],
  );
  if (pullingIn.length > 0) {
    log.say(
      `Left out ${listSome(
        pullingIn.map(({ key }) => key),
        4,
      )}: sharing it would send all its pages an import that only some need`,
    );
  }
}

export const adviceOnPlan = ({ possibleGain }: PlanExplanation): string[] =>
  possibleGain < MIN_GAIN_TO_MENTION
    ? []
    : [
        `A new plan would save ${percent(possibleGain)} a visit, but visitors would first download its files. To have it now, run: npx core-library replan`,
      ];

function nameModules({ modules }: PlacementReason): string {
  const [first] = modules;
  if (first?.packageLabel && modules.length > 1)
    return `${printable(first.packageLabel)} (${count(modules.length, 'module')})`;
  return listSome(modules.map(({ key }) => key));
}

/** Where the modules are and why. The text follows their name in a log line. */
function explain(reason: PlacementReason, explanation: PlanExplanation): string {
  const place = reason.bundle ? `in ${reason.bundle}` : 'left to the pages';
  return `${place}: ${bytes(reason.bytes)}, ${describeUsage(reason, explanation)}. ${describeCause(reason.why)}`;
}

/** Why one module is where it is, for the report. */
export function explainPlacement(reason: PlacementReason, explanation: PlanExplanation): string {
  const { modules, why } = reason;
  const others =
    modules.length > 1 && ` It is weighed with ${count(modules.length - 1, 'other module')}.`;
  return `The profile finds it ${describeUsage(reason, explanation)}. ${describeCause(why)}${(why.kind === 'weighed' && others) || ''}`;
}

const describeUsage = (
  { pages, share, change }: PlacementReason,
  { pageCount }: PlanExplanation,
): string =>
  `on ${pages} of ${count(pageCount, 'page')} with ${percent(share)} of views, ${percent(change)} likely to change between visits`;

function describeCause(why: PlacementReason['why']): string {
  switch (why.kind) {
    case 'rule':
      return 'A rule or the loader put it there.';
    case 'excluded':
      return 'A rule or the loader keeps it out of bundles.';
    case 'imported':
      return 'That group imports it, and no other page needs it.';
    case 'unchanged':
      return 'It joins the group that imports it once this bundle changes.';
    case 'pulls-in':
      return `In a bundle it would send ${printable(why.module.key)} to pages that do without.`;
    case 'weighed': {
      const { alternative, cost } = why;
      const there =
        alternative === true
          ? 'In a bundle of its own'
          : alternative
            ? `In ${alternative}`
            : "In the pages' own files";
      if (Math.abs(cost) <= 1) return `${there} it would cost the same.`;
      return cost > 0
        ? `${there} it would cost a visit ${bytes(cost)} more.`
        : `${there} it would save a visit ${bytes(cost)}, which would not soon repay downloading the changed bundles.`;
    }
  }
}
