/** Why each module is where it is, in a sentence or two. */
import type { PlacementReason } from '../../plan/adaptive/types';
import type { BailoutReason, SiteGraph, SiteModule } from '../../plan/graph';
import { pageThreshold } from '../../plan/profile';
import type { SheetReason } from '../../plan/styles/types';
import type { Plan } from '../../plan/types';
import { isNamedGroup, localeOf } from '../../shared/names/groups';
import type { Config } from '../../shared/options/types';
import { capitalised, count, printable } from '../../shared/words';
import { BAILOUT_TEXTS } from '../log';
import { explainPlacement } from '../log/plan';
import { causeOf } from '../log/sheet-reasons';
import type { BundleStats, Loading } from '../model/types';

export interface ModulePlacement {
  module: SiteModule;
  loading: Loading;
  bundle?: BundleStats;
  /** The group that a rule, a loader mark or a choice has given the module. */
  configuredGroup?: { markSource: string; group: string | false };
  /** Given for an extracted stylesheet. */
  sheet?: { theme?: string | false; leftOut?: SheetReason };
}

interface BuildContext {
  site: SiteGraph;
  plan: Plan;
  config: Config;
  hasOtherBuilds: boolean;
}

const BAILOUT_REASONS: Record<BailoutReason, string | undefined> = {
  ...BAILOUT_TEXTS,
  stylesheet: 'only stylesheets that mini-css-extract-plugin extracts can go sitewide',
  'language-list': 'it lists the languages that locales.keep has kept',
};

const UNLOADED: Record<Exclude<Loading, 'start'>, string> = {
  lazy: 'Only lazy code imports it, and nothing makes that load at start.',
  alone: 'Only a worker or a self-contained entry uses it, and those load no bundle.',
  never:
    'It is in no file: tree shaking has dropped it, or copied its constants into its importers.',
};

export function createReasonFinder(context: BuildContext): (placement: ModulePlacement) => string {
  const { plan, config, hasOtherBuilds } = context;
  const explanation = plan.adaptivePlan?.explanation;
  const reasonsByModule = new Map<SiteModule, PlacementReason>(
    explanation?.reasons.flatMap((reason) => reason.modules.map((module) => [module, reason])),
  );
  const textsByReason = new Map(
    explanation?.reasons.map((each) => [each, explainPlacement(each, explanation)]),
  );

  return (placement) => {
    const { module, loading, bundle, configuredGroup, sheet } = placement;
    const bailoutReason = sheet ? undefined : (module.bailoutReason ?? plan.leftOut.get(module));
    const tag = bundle && localeOf(bundle.group);
    if (
      configuredGroup &&
      (bundle ? configuredGroup.group && !tag : configuredGroup.group === false)
    ) {
      const action = configuredGroup.group
        ? `puts it in the group "${configuredGroup.group}"`
        : 'keeps it out of bundles';
      return `${capitalised(configuredGroup.markSource)} ${action}.`;
    }
    if (tag) return `It belongs to the language ${tag}, which has a file of its own.`;
    if (sheet?.theme && bundle) return `It belongs to the theme ${printable(sheet.theme)}.`;
    if (bundle?.frozen) return 'It was in this bundle when the bundles were frozen.';
    if (loading !== 'start' && !bundle) return UNLOADED[loading];
    if (loading !== 'start') {
      const cause = hasOtherBuilds ? 'for another build, or so as' : 'so as';
      return `No page loads it at start now. The bundle keeps it ${cause} to stay the same file.`;
    }
    if (sheet) return reasonOfSheet(placement, config);
    if (bailoutReason && !bundle)
      return `It has to stay with its pages: ${BAILOUT_REASONS[bailoutReason]}.`;

    const reason = reasonsByModule.get(module);
    if (reason && reason.bundle === bundle?.name) return textsByReason.get(reason) ?? '';
    if (reason && bundle && hasOtherBuilds)
      return 'Another build that shares the state bundles it.';
    return reasonByProfile(placement, context);
  };
}

function reasonOfSheet(
  { module, bundle, sheet }: ModulePlacement,
  { css, firstParty }: Config,
): string {
  if (sheet?.leftOut) return `${capitalised(causeOf(sheet.leftOut))}.`;
  if (bundle) return `${describePageCount(module, 'link')}, and css is '${css}'.`;
  if (!css) return 'The option css is false.';
  if (!module.packageLabel && css === 'libraries')
    return "css: 'libraries' leaves your own sheets.";
  if (!module.packageLabel && !firstParty) return 'The option firstParty is false.';
  return 'It has no rules, or the stylesheets of this build are left alone: the log says why.';
}

const describePageCount = ({ pageCount }: SiteModule, verb: string): string =>
  `${count(pageCount, 'page')} ${verb}${pageCount === 1 ? 's' : ''} it`;

function reasonByProfile(
  { module, bundle }: ModulePlacement,
  { site, config }: BuildContext,
): string {
  const { mode, profile, minPages, firstParty } = config;
  if (mode !== 'learn') {
    return bundle
      ? `The state lists it in this bundle, and mode '${mode}' follows the state.`
      : `The state lists it in no bundle, and mode '${mode}' learns nothing.`;
  }
  if (!bundle && !module.packageLabel && !firstParty) return 'The option firstParty is false.';
  if (profile === 'adaptive') return 'The previous plan has it there.';
  if (bundle && isNamedGroup(bundle.group)) return 'A module of that group imports it.';
  if (bundle && profile === 'all' && module.packageLabel)
    return "profile: 'all' bundles every library that a page loads at start.";
  const counted = `${describePageCount(module, 'load')}, and minPages is ${minPages}.`;
  const isEnough = module.pageCount >= pageThreshold(minPages, site.pages.length);
  return bundle && !isEnough
    ? `${counted} But a bundled module imports it, or the bundle keeps it so as to stay the same file.`
    : counted;
}
