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
import { weighing } from '../log/plan';
import { causeOf } from '../log/sheet-reasons';
import type { BundleStats, Loading } from '../model/types';

export interface ReasonContext {
  module: SiteModule;
  loading: Loading;
  bundle?: BundleStats;
  /** What has set its group, and to what. */
  told?: { decider: string; group: string | false };
  /** Given for an extracted stylesheet. */
  sheet?: { theme?: string | false; leftOut?: SheetReason };
}

interface Circumstances {
  site: SiteGraph;
  plan: Plan;
  config: Config;
  hasOtherBuilds: boolean;
}

const STAYING: Record<BailoutReason, string | undefined> = {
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

export function reasoner(around: Circumstances): (situation: ReasonContext) => string {
  const { plan, config, hasOtherBuilds } = around;
  const account = plan.adaptivePlan?.explanation;
  const weighed = new Map<SiteModule, PlacementReason>(
    account?.reasons.flatMap((reason) => reason.modules.map((module) => [module, reason])),
  );
  const textsByReason = new Map(account?.reasons.map((each) => [each, weighing(each, account)]));

  return (situation) => {
    const { module, loading, bundle, told, sheet } = situation;
    const bailoutReason = sheet ? undefined : (module.bailoutReason ?? plan.leftOut.get(module));
    const tag = bundle && localeOf(bundle.group);
    if (told && (bundle ? told.group && !tag : told.group === false)) {
      const deed = told.group ? `puts it in the group "${told.group}"` : 'keeps it out of bundles';
      return `${capitalised(told.decider)} ${deed}.`;
    }
    if (tag) return `It belongs to the language ${tag}, which has a file of its own.`;
    if (sheet?.theme && bundle) return `It belongs to the theme ${printable(sheet.theme)}.`;
    if (bundle?.frozen) return 'It was in this bundle when the bundles were frozen.';
    if (loading !== 'start' && !bundle) return UNLOADED[loading];
    if (loading !== 'start') {
      const cause = hasOtherBuilds ? 'for another build, or so as' : 'so as';
      return `No page loads it at start now. The bundle keeps it ${cause} to stay the same file.`;
    }
    if (sheet) return ofSheet(situation, config);
    if (bailoutReason && !bundle)
      return `It has to stay with its pages: ${STAYING[bailoutReason]}.`;

    const reason = weighed.get(module);
    if (reason && reason.bundle === bundle?.name) return textsByReason.get(reason) ?? '';
    if (reason && bundle && hasOtherBuilds)
      return 'Another build that shares the state bundles it.';
    return byCount(situation, around);
  };
}

function ofSheet({ module, bundle, sheet }: ReasonContext, { css, firstParty }: Config): string {
  if (sheet?.leftOut) return `${capitalised(causeOf(sheet.leftOut))}.`;
  if (bundle) return `${linkers(module, 'link')}, and css is '${css}'.`;
  if (!css) return 'The option css is false.';
  if (!module.packageLabel && css === 'libraries')
    return "css: 'libraries' leaves your own sheets.";
  if (!module.packageLabel && !firstParty) return 'The option firstParty is false.';
  return 'It has no rules, or the stylesheets of this build are left alone: the log says why.';
}

const linkers = ({ pageCount }: SiteModule, verb: string): string =>
  `${count(pageCount, 'page')} ${verb}${pageCount === 1 ? 's' : ''} it`;

function byCount({ module, bundle }: ReasonContext, { site, config }: Circumstances): string {
  const { mode, profile, minPages, firstParty } = config;
  if (mode !== 'learn') {
    return bundle
      ? `The state lists it in this bundle, and mode '${mode}' follows the state.`
      : `The state lists it in no bundle, and mode '${mode}' learns nothing.`;
  }
  if (!bundle && !module.packageLabel && !firstParty) return 'The option firstParty is false.';
  if (profile === 'adaptive') return 'The remembered plan has it there.';
  if (bundle && isNamedGroup(bundle.group)) return 'A module of that group imports it.';
  if (bundle && profile === 'all' && module.packageLabel)
    return "profile: 'all' bundles every library that a page loads at start.";
  const counted = `${linkers(module, 'load')}, and minPages is ${minPages}.`;
  const isEnough = module.pageCount >= pageThreshold(minPages, site.pages.length);
  return bundle && !isEnough
    ? `${counted} But a bundled module imports it, or the bundle keeps it so as to stay the same file.`
    : counted;
}
