import type { Compilation } from 'webpack';
import { hasFolder, servedFolder } from '../../bundler/webpack/chunks/file-names';
import { findNameClash } from '../../bundler/webpack/chunks/name-clash';
import { Fallbacks } from '../../bundler/webpack/other-plugins/fallbacks';
import { Templates } from '../../bundler/webpack/other-plugins/templates';
import type { ConfigChunks } from '../../pipeline/types';
import type { SiteGraph } from '../../plan/graph';
import { planStyles } from '../../plan/styles';
import { isConditional } from '../../plan/styles/assignment';
import {
  mayLinkBundles,
  type StyleOptions,
  type StylePlan,
  type UnsupportedStyles,
} from '../../plan/styles/types';
import type { Config } from '../../shared/options/types';
import { keepSheetsLinkedByHand } from './hand-written-links';
import { styleMessages } from './messages';
import { readStyleGraph, type StyleModules } from './style-graph';
import { findUnsupported } from './unsupported';

/**
 * These libraries add the next page's stylesheets to the head, and skip any that are linked
 * already.
 */
const NAVIGATION = /^(@hotwired\/turbo(-rails)?|turbolinks|@swup\/head-plugin)(?=@|$)/;

export interface StylesContext {
  compilation: Compilation;
  config: Config;
  fallbacks: Fallbacks;
  templates: Templates;
}

export interface StylesheetPlan {
  unsupported: UnsupportedStyles[];
  /** Absent if no stylesheet is extracted. */
  modules?: StyleModules;
  /** Absent if the stylesheets must be left as they are. */
  plan?: StylePlan;
  /** The bundles' folder, if it is taken from the entries'. */
  folder: string;
  /** Whether the plan has a bundle that no option has asked for, so that the plugin may drop it. */
  isOptional: boolean;
  /** Why sheets that could be shared are not, for the log. */
  notes: string[];
}

export function planStylesheets(
  context: StylesContext,
  { graph, inputs }: ConfigChunks,
): StylesheetPlan {
  const { compilation, config, fallbacks } = context;
  const unsupported = findUnsupported(compilation, graph);
  const modules = readStyleGraph(compilation, graph, config);
  const notes: string[] = [];
  const unplanned = { unsupported, modules, notes, folder: '', isOptional: false };
  // style-loader does not matter here: its styles come after every link, whichever files are
  // linked.
  if (!modules || unsupported.some((each) => each !== 'style-loader')) return unplanned;

  const options: StyleOptions = {
    ...inputs.planOptions,
    // A hot update could not move a sheet to a file that the open page does not link.
    css: inputs.planOptions.isHot && config.css === 'safe' ? false : config.css,
    themes: config.themes,
    keepsOwnApart: inputs.keepsOwnSheetsApart,
    frozen: inputs.frozen?.sheetsByGroup ?? new Map(),
  };
  const isOptional = ({ bundles }: StylePlan): boolean =>
    options.css === 'safe' && bundles.some((each) => !isConditional(each));
  const folder = folderOfBundles(modules, inputs.frozen?.sheetFolder);
  if (options.css === 'safe') {
    const whole = keepSheetsLinkedByHand(modules, { ...context, folder });
    if (whole.length > 0) notes.push(styleMessages.keptWhole(whole));
  }

  let plan = planStyles(modules.styleGraph, options);
  const risk = fallbacks.reasonFor('edited-stylesheets') ?? navigationRisk(graph.site, config);
  if (risk && isOptional(plan)) {
    notes.push(risk);
    plan = planStyles(modules.styleGraph, { ...options, css: false });
  }
  const clash = findNameClash(
    compilation,
    plan.bundles.map(({ name }) => name),
  );
  if (clash) compilation.errors.push(clash);
  return clash ? unplanned : { ...unplanned, plan, folder, isOptional: isOptional(plan) };
}

function navigationRisk({ modules }: SiteGraph, config: Config): string | undefined {
  if (config.shareDespite.includes('navigation')) return undefined;
  for (const { used, packageLabel = '' } of modules) {
    const [library] = (used && NAVIGATION.exec(packageLabel)) || [];
    if (library) return styleMessages.navigation(library);
  }
  return undefined;
}

/** Entry names like `static/home` put stylesheets in a folder that `filename` does not mention. */
function folderOfBundles({ extractor, chunksByFile }: StyleModules, frozen?: string): string {
  const { filename } = extractor;
  if (typeof filename !== 'string' || !filename.startsWith('[name]') || hasFolder(filename))
    return '';
  const linked = [...chunksByFile].filter(([{ chunkGroups }]) => chunkGroups.some(mayLinkBundles));
  return frozen ?? servedFolder(linked.map(([, { name }]) => name ?? ''));
}
