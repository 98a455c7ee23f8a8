/** Supports templates with hand-written `<link>` tags, which lack the bundles' stylesheets. */
import type { Compilation } from 'webpack';
import { HASH, isDeep, type FilenameTemplate } from '../../bundler/webpack/chunks/file-names';
import type { Templates } from '../../bundler/webpack/other-plugins/templates';
import { sheetsOf, type Sheet, type StyleChunkGroup } from '../../plan/styles/types';
import type { Config } from '../../shared/options/types';
import { emitEmptyStylesheets, emitImportingStylesheets } from './emptied-files';
import { addStylesheetRuntime } from './runtime';
import type { SplitStylesheet } from './split-stylesheets';
import type { StyleModules } from './style-graph';

interface LinkContext {
  config: Config;
  templates: Templates;
  /** The bundles' folder, if it was taken from the entries'. */
  folder: string;
}

const hasNoScript = ({ entry }: StyleChunkGroup): boolean =>
  entry?.modules.every(({ bailoutReason }) => bailoutReason === 'stylesheet') ?? false;

/**
 * Before planning, marks an entry as self-contained if its template may lack a bundle and no script
 * could add the link. Returns the names of those entries, which all had sheets to share.
 */
export function keepSheetsLinkedByHand(
  { styleGraph, extractor, chunksByFile }: StyleModules,
  { config, templates, folder }: LinkContext,
): string[] {
  const hasRequestedFiles = styleGraph.sheets.some(
    ({ mark }) => mark.theme || mark.media || mark.group,
  );
  const isRequested = hasRequestedFiles || Object.keys(config.themes).length > 0;
  if (isRequested || config.onMissing !== 'recover') return [];
  const isElsewhere = ({ files }: StyleChunkGroup): boolean =>
    isDeep(folder) && files.some((file) => !chunksByFile.get(file)?.name?.startsWith(folder));
  const isFindable =
    (templates.canFetchManifest && !isDeep(folder)) || !HASH.test(String(extractor.filename));
  const kept = styleGraph.chunkGroups.filter(
    (styleGroup) =>
      !styleGroup.isSelfContained &&
      templates.handWrittenEntries.has(styleGroup.entry?.name ?? '') &&
      (!isFindable || hasNoScript(styleGroup) || isElsewhere(styleGroup)),
  );
  const counts = new Map<Sheet, number>();
  for (const sheet of styleGraph.chunkGroups.flatMap(sheetsOf)) {
    counts.set(sheet, (counts.get(sheet) ?? 0) + 1);
  }
  const sharing = kept.filter((each) => sheetsOf(each).some((sheet) => counts.get(sheet) !== 1));
  for (const styleGroup of sharing) styleGroup.isSelfContained = true;
  return sharing.map(({ entry }) => entry?.name ?? '');
}

/**
 * Makes an entry's script add the links that its page lacks, next to the link of its own
 * stylesheet. An emptied stylesheet is dropped, unless a template may link it or its link's
 * position matters.
 */
export function addMissingLinks(
  compilation: Compilation,
  { extractor, styleGraph }: StyleModules,
  splits: SplitStylesheet[],
  { config, templates, folder }: LinkContext,
): void {
  const template = extractor.filename as FilenameTemplate;
  // Plugins remove the script of a CSS-only entry, but only if that script is empty.
  const scriptless = new Set(
    styleGraph.chunkGroups.filter(hasNoScript).map(({ entry }) => entry?.name),
  );
  const scripted = (split: SplitStylesheet): SplitStylesheet => ({
    ...split,
    entries: split.entries.filter((name) => !scriptless.has(name)),
  });
  const knowsPages = config.everyPage.length + Object.keys(config.pages).length > 0;
  const needsEmptyFile = (split: SplitStylesheet): boolean =>
    !knowsPages &&
    split.mayLoseCascadeOrder &&
    scripted(split).entries.some(
      (name) => compilation.entrypoints.get(name)?.getEntrypointChunk() === split.own,
    );

  const emptied = splits.filter(({ isEmptied }) => isEmptied);
  const named = emptied.filter(
    (split) => !needsEmptyFile(split) && templates.mayLinkByName(split.own, template),
  );
  emitImportingStylesheets(compilation, named, template);
  emitEmptyStylesheets(compilation, emptied.filter(needsEmptyFile), template);
  const linked = splits.filter((split) => !split.isEmptied || needsEmptyFile(split)).map(scripted);
  addStylesheetRuntime(compilation, linked, { template, manifest: templates.manifest, folder });
}
