/**
 * Other plugins assume that a stylesheet has all of a page's rules. Once those rules are in two
 * files, or a file serves several pages, their edits may have another result.
 */
import path from 'node:path';
import type { Chunk, Compilation, sources } from 'webpack';
import type { BundleChunk } from '../../bundler/webpack/chunks/bundle-chunk';
import { minimizerOptions } from '../../bundler/webpack/other-plugins/minimizer-options';
import { copiesIn, filesOf, sourcesOf } from '../../bundler/webpack/output/chunk-files';
import { afterEachTap, HARMLESS_TAPS, type AssetTap } from '../../bundler/webpack/output/taps';
import { MINIFYING } from '../../bundler/webpack/stages';
import { pluginNamed } from '../../report/log/other-plugins';
import { pluginErrors } from '../../shared/errors';
import { isOfType } from '../../shared/names/file-types';
import { printable } from '../../shared/words';
import { withoutComments } from './css-text';
import { lostNames } from './lost-names';
import { styleMessages } from './messages';
import type { StylesContext, StylesheetPlan } from './plan';

interface SheetEdit {
  plugin: string | undefined;
  /** Such as `drops or renames @keyframes fade in core-styles.css`. */
  action: string;
  /** Unset if the edit may well be harmless. */
  losesRules?: boolean;
}

interface WatchedStylesheets {
  compilation: Compilation;
  /** The chunks whose stylesheets were created or split. */
  chunks: Chunk[];
  bundles: Set<Chunk>;
  /** Each chunk's stylesheet, as the last `processAssets` tap has left it. */
  lastByChunk: Map<Chunk, { file: string; source: sources.Source }>;
}

/**
 * After an edit that may change a page, falls back to unshared stylesheets. It only warns if the
 * config asked for the bundles.
 */
export function watchEdits(
  { compilation, config, fallbacks }: StylesContext,
  { isOptional }: StylesheetPlan,
  bundles: BundleChunk[],
  changed: ReadonlySet<Chunk>,
): void {
  const frozen = new Set(bundles.flatMap((bundle) => (bundle.frozen ? bundle.chunk : [])));
  const chunks = [...changed].filter((chunk) => !frozen.has(chunk));
  if (chunks.length === 0 || config.shareDespite.includes('edited-stylesheets')) return;

  const warned = new Set<string | undefined>();
  const onEdit = ({ plugin, action, losesRules }: SheetEdit): void => {
    const cause = `${pluginNamed(plugin)} ${printable(action)}`;
    if (isOptional)
      fallbacks.stopSharing(compilation, 'edited-stylesheets', styleMessages.edited(cause));
    else if (losesRules && !warned.has(plugin)) {
      warned.add(plugin);
      compilation.warnings.push(pluginErrors.cssEdited(cause));
    }
  };
  editsInOptions(compilation).forEach(onEdit);

  const watched: WatchedStylesheets = {
    ...{ compilation, chunks, lastByChunk: new Map() },
    bundles: new Set(bundles.map(({ chunk }) => chunk)),
  };
  const harmless = harmlessTaps(compilation);
  const seen = new Set<string>();
  afterEachTap(compilation, (step) => {
    const changes = updateFiles(watched);
    const added = Object.keys(compilation.assets).filter((name) => !seen.has(name));
    for (const name of added) seen.add(name);
    if (harmless.has(step.name)) return;
    [...editsOfFiles(watched, step, changes), ...copiesMade(watched, step, added)].forEach(onEdit);
  });
}

/** Edits that only a plugin's options reveal, and that comparing files would miss. */
function editsInOptions(compilation: Compilation): SheetEdit[] {
  const edits: SheetEdit[] = [];
  if (purgersIn(compilation).some(({ only }) => only)) {
    const action = 'passes over the bundles, which its option only does not name';
    edits.push({ plugin: 'PurgeCSS', action });
  }
  // `forceMediaMerge` moves @media rules to the end of each file, so the result depends on the
  // split.
  if (minimizerOptions(compilation, ['forceMediaMerge']).length > 0)
    edits.push({ plugin: 'csso', action: 'moves @media rules within each file' });
  return edits;
}

interface SheetChange {
  chunk: Chunk;
  before: { file: string; source: sources.Source };
  /** Absent if the file is gone. */
  after?: SheetChange['before'];
}

function updateFiles({ compilation, chunks, lastByChunk }: WatchedStylesheets): SheetChange[] {
  return chunks.flatMap((chunk) => {
    const [file = ''] = filesOf(compilation, [chunk], 'css');
    const [before, source] = [lastByChunk.get(chunk), sourcesOf(compilation).get(file)];
    const after = source && { file, source };
    if (after) lastByChunk.set(chunk, after);
    else lastByChunk.delete(chunk);
    return before && before.source !== source ? { chunk, before, after } : [];
  });
}

function editsOfFiles(
  { bundles }: WatchedStylesheets,
  step: AssetTap,
  changes: SheetChange[],
): SheetEdit[] {
  const plugin = step.name;
  const isMinimizing = step.stage === MINIFYING.stage;
  const bare = (css: string): string => withoutComments(css).replace(/\s+/g, '');
  const edits = changes.flatMap(({ before, after }): SheetEdit[] => {
    if (!after) return [{ plugin, action: `removes ${before.file}` }];
    const [old, now] = [String(before.source.source()), String(after.source.source())];
    const [lost] = lostNames(old, now);
    if (lost)
      return [{ plugin, action: `drops or renames ${lost} in ${after.file}`, losesRules: true }];
    return isMinimizing || bare(old) === bare(now)
      ? []
      : [{ plugin, action: `edits ${after.file}` }];
  });
  // The plugin has picked an entry's file by name, and may have looked for rules that have moved.
  const [picked] = changes;
  if (picked && !isMinimizing && !changes.some(({ chunk }) => bundles.has(chunk)))
    edits.push({ plugin, action: `edits ${picked.before.file} and no bundle` });
  return edits;
}

/**
 * Finds copies that a plugin makes, such as home.rtl.css. A template that links such a copy would
 * lack the bundle's copy.
 */
function copiesMade(watched: WatchedStylesheets, step: AssetTap, added: string[]): SheetEdit[] {
  const { compilation, chunks, bundles, lastByChunk } = watched;
  const files = [...lastByChunk.values()].map(({ file }) => file);
  const isMadeFrom = (name: string, chunk: Chunk): boolean => {
    if (copiesIn(compilation).has(name) && chunk.files.has(name)) return true;
    if (!chunk.name || !name.includes(path.posix.basename(chunk.name))) return false;
    if (bundles.has(chunk)) return true;
    // An unrelated file may have an entry's name in its name, so compare the content too.
    const text = String(lastByChunk.get(chunk)?.source.source() ?? '');
    const copy = String(compilation.assets[name]?.source() ?? '');
    return lostNames(text, '').length > 0 && lostNames(text, copy).length === 0;
  };
  return added
    .filter((name) => isOfType(name, 'css') && !files.includes(name))
    .filter((name) => chunks.some((chunk) => isMadeFrom(name, chunk)))
    .map((name) => ({ plugin: step.name, action: `makes ${name} from a shared stylesheet` }));
}

/** The options of each PurgeCSS plugin. */
const purgersIn = ({ options }: Compilation): Record<string, unknown>[] =>
  options.plugins.flatMap((plugin) =>
    plugin && /^PurgeCSSPlugin$/i.test(plugin.constructor.name)
      ? [(plugin as { options?: Record<string, unknown> }).options ?? {}]
      : [],
  );

/** The taps that do the same to a rule whichever file it is in. */
function harmlessTaps(compilation: Compilation): Set<string | undefined> {
  const goesByFile = purgersIn(compilation).some((options) =>
    ['keyframes', 'fontFace', 'variables', 'moduleExtensions'].some((name) => options[name]),
  );
  return new Set([...HARMLESS_TAPS, ...(goesByFile ? [] : ['PurgeCSS'])]);
}
