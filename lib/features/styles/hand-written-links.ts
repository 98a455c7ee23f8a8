/** Keeps a page right whose template links only the stylesheets that there were without the plugin. */
import type { Compilation } from 'webpack';
import { HASH, isDeep, type FilenameTemplate } from '../../bundler/webpack/chunks/file-names';
import type { Templates } from '../../bundler/webpack/other-plugins/templates';
import { sheetsOf, type Sheet, type StyleChunkGroup } from '../../plan/styles/types';
import type { Config } from '../../shared/options/types';
import type { Cut } from './cuts';
import { keepEmptiedStylesheets, keepEmptyStylesheets } from './emptied-files';
import { addStylesheetRuntime } from './runtime';
import type { StyleModules } from './style-graph';

interface Setting {
  config: Config;
  templates: Templates;
  /** The bundles' folder, if it was taken from the entries'. */
  folder: string;
}

const hasNoScript = ({ entry }: StyleChunkGroup): boolean =>
  entry?.modules.every(({ bailoutReason }) => bailoutReason === 'stylesheet') ?? false;

/**
 * Where a template may lack a bundle and no script could add it, the entry keeps its sheets. Call it
 * before planning. It returns the entries that would have had something to share.
 */
export function keepSheetsLinkedByHand(
  { styling, extractor, chunksByFile }: StyleModules,
  { config, templates, folder }: Setting,
): string[] {
  const hasAskedFiles = styling.sheets.some(({ mark }) => mark.theme || mark.media || mark.group);
  const isAsked = hasAskedFiles || Object.keys(config.themes).length > 0;
  if (isAsked || config.onMissing !== 'recover') return [];
  const isElsewhere = ({ files }: StyleChunkGroup): boolean =>
    isDeep(folder) && files.some((file) => !chunksByFile.get(file)?.name?.startsWith(folder));
  const isFindable =
    (templates.canLookUp && !isDeep(folder)) || !HASH.test(String(extractor.filename));
  const kept = styling.chunkGroups.filter(
    (linker) =>
      !linker.isSelfContained &&
      templates.unknown.has(linker.entry?.name ?? '') &&
      (!isFindable || hasNoScript(linker) || isElsewhere(linker)),
  );
  const counts = new Map<Sheet, number>();
  for (const sheet of styling.chunkGroups.flatMap(sheetsOf)) {
    counts.set(sheet, (counts.get(sheet) ?? 0) + 1);
  }
  const sharing = kept.filter((each) => sheetsOf(each).some((sheet) => counts.get(sheet) !== 1));
  for (const linker of sharing) linker.isSelfContained = true;
  return sharing.map(({ entry }) => entry?.name ?? '');
}

/**
 * An entry's script adds the links that its page lacks, beside that of its own stylesheet. If that
 * has no rules left it is dropped, unless a template may name it or its place on a page may matter.
 */
export function addMissingLinks(
  compilation: Compilation,
  { extractor, styling }: StyleModules,
  cuts: Cut[],
  { config, templates, folder }: Setting,
): void {
  const template = extractor.filename as FilenameTemplate;
  // Plugins remove the script of such an entry, but only while it is empty.
  const scriptless = new Set(
    styling.chunkGroups.filter(hasNoScript).map(({ entry }) => entry?.name),
  );
  const scripted = (cut: Cut): Cut => ({
    ...cut,
    entries: cut.entries.filter((name) => !scriptless.has(name)),
  });
  const knowsPages = config.everyPage.length + Object.keys(config.pages).length > 0;
  const needsPlace = (cut: Cut): boolean =>
    !knowsPages &&
    cut.mayLoseItsPlace &&
    scripted(cut).entries.some(
      (name) => compilation.entrypoints.get(name)?.getEntrypointChunk() === cut.own,
    );

  const emptied = cuts.filter(({ isEmptied }) => isEmptied);
  const named = emptied.filter((cut) => !needsPlace(cut) && templates.mayName(cut.own, template));
  keepEmptiedStylesheets(compilation, named, template);
  keepEmptyStylesheets(compilation, emptied.filter(needsPlace), template);
  const linked = cuts.filter((cut) => !cut.isEmptied || needsPlace(cut)).map(scripted);
  addStylesheetRuntime(compilation, linked, { template, manifest: templates.manifest, folder });
}
