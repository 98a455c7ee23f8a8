import type { Chunk, Compilation, Module } from 'webpack';
import { hasFolder, servedFolder } from '../../bundler/webpack/chunks/file-names';
import type { BundleChunk } from '../../bundler/webpack/chunks/bundle-chunk';
import { findNameClash } from '../../bundler/webpack/chunks/name-clash';
import { applyStyles } from './move-sheets';
import { findCuts } from './cuts';
import { adjustHtmlLinks } from './html-links';
import { markExemptSheets } from '../minify/exempt';
import type { Graph } from '../../bundler/webpack/graph';
import { findUnsupported, readStyleGraph, type StyleModules } from './read-graph';
import type { Templates } from '../../bundler/webpack/other-plugins/templates';
import type { Config } from '../../shared/options/types';
import type { SiteGraph } from '../../plan/graph';
import { planStyles } from '../../plan/styles';
import { isConditional } from '../../plan/styles/arrangement';
import { mayTake, type Unsupported } from '../../plan/styles/types';
import type { Sheet, StylePlan, StyleRequest } from '../../plan/styles/types';
import { editNotes } from '../../report/log/other-plugins';
import { notes } from '../../report/log';
import { cascadeWarning } from '../../report/log/styles';
import { addMissingLinks, keepSheetsLinkedByHand } from './hand-written-links';

/** These add the next page's stylesheets to the head, and skip those that it has already. */
const NAVIGATION = /^(@hotwired\/turbo(-rails)?|turbolinks|@swup\/head-plugin)(?=@|$)/;

interface StyleInputs {
  config: Config;
  request: StyleRequest;
  templates: Templates;
  /** The log's line, if another plugin was found to edit shared stylesheets. */
  edited: string | undefined;
  /** The folder of frozen stylesheets, whose `url()`s may be relative to it. */
  frozenFolder: string | undefined;
}

/**
 * The stylesheets' part in one compilation. It comes later than the scripts', since it starts from
 * the chunks that webpack has made.
 */
export class Stylesheets {
  readonly unsupported: Unsupported[];
  readonly plan?: StylePlan;
  /** Why sheets that could be shared are not, for the log. */
  readonly notes: string[] = [];
  bundles: BundleChunk[] = [];
  /** The chunks whose stylesheets were made or cut. */
  changed: ReadonlySet<Chunk> = new Set();
  /** The key of each sheet with `minify: false`. */
  readonly exempt = new Map<Module, string>();
  private readonly observed?: StyleModules;
  private readonly folder: string = '';

  /** Plans. Call it after the user's cache groups have run, and before ours. */
  constructor(
    private readonly compilation: Compilation,
    graph: Graph,
    private readonly inputs: StyleInputs,
  ) {
    const { config, request } = inputs;
    this.unsupported = findUnsupported(compilation, graph);
    this.observed = readStyleGraph(compilation, graph, config);
    if (!this.observed) return;
    const { styling, modulesBySheet } = this.observed;
    for (const [{ key, mark, isHoisted }, module] of modulesBySheet) {
      if (mark.minify === false && !isHoisted) this.exempt.set(module, key);
    }
    // Injected styles come after every link, wherever the linked ones are.
    if (this.unsupported.some((each) => each !== 'style-loader')) return;

    this.folder = folderOfBundles(this.observed, inputs.frozenFolder);
    if (request.css === 'safe') {
      const whole = keepSheetsLinkedByHand(this.observed, { ...inputs, folder: this.folder });
      if (whole.length > 0) this.notes.push(notes.keepsStylesheets(whole));
    }
    let plan = planStyles(styling, request);
    const risk = inputs.edited ?? this.navigationRisk(styling.site);
    if (risk && this.isUnasked(plan)) {
      this.notes.push(risk);
      plan = planStyles(styling, { ...request, css: false });
    }
    const clash = findNameClash(
      compilation,
      plan.bundles.map(({ name }) => name),
    );
    if (clash) compilation.errors.push(clash);
    else this.plan = plan;
  }

  get sheets(): Sheet[] {
    return this.observed?.styling.sheets ?? [];
  }

  /** Whether the plan has a bundle that no option has asked for, and that can so be given up. */
  isUnasked(plan = this.plan): boolean {
    const bundles = this.inputs.request.css === 'safe' ? (plan?.bundles ?? []) : [];
    return bundles.some((each) => !isConditional(each));
  }

  /** Call it once the scripts' bundles have their chunks. */
  apply(): void {
    const { compilation, observed, plan } = this;
    const { config } = this.inputs;
    if (!observed) return;
    if (plan && plan.bundles.length > 0) {
      const { chunksByLink, changed } = applyStyles(compilation, observed, plan, this.folder);
      this.changed = changed;
      this.bundles = plan.bundles.flatMap((bundle) => {
        const { name, group, weight, media, sheets } = bundle;
        const chunk = chunksByLink.get(bundle);
        const modulesByKey = new Map(
          sheets.map((s) => [s.key, observed.modulesBySheet.get(s) as Module]),
        );
        return chunk ? { name, group, weight, media, type: 'css', chunk, modulesByKey } : [];
      });
      adjustHtmlLinks(compilation, this.bundles);
      if (this.isUnasked() && config.onMissing === 'recover') {
        const cuts = findCuts(observed, plan, chunksByLink);
        addMissingLinks(compilation, observed, cuts, { ...this.inputs, folder: this.folder });
      }
      if (plan.changes.length > 0)
        compilation.warnings.push(cascadeWarning(plan.changes, config.css));
    }
    markExemptSheets(compilation, observed.extractor, this.exempt);
  }

  private navigationRisk({ modules }: SiteGraph): string | undefined {
    if (this.inputs.config.shareDespite.includes('navigation')) return undefined;
    for (const { used, packageLabel = '' } of modules) {
      const [library] = (used && NAVIGATION.exec(packageLabel)) || [];
      if (library) return editNotes.navigation(library);
    }
    return undefined;
  }
}

/** Entries named like `static/home` put every stylesheet in a folder that the template does not have. */
function folderOfBundles({ extractor, chunksByFile }: StyleModules, frozen?: string): string {
  const { filename } = extractor;
  if (typeof filename !== 'string' || !filename.startsWith('[name]') || hasFolder(filename))
    return '';
  const linked = [...chunksByFile].filter(([{ chunkGroups }]) => chunkGroups.some(mayTake));
  return frozen ?? servedFolder(linked.map(([, { name }]) => name ?? ''));
}
