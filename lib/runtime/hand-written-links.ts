/** Keeps a page right whose template links only the stylesheets that there were without the plugin. */
import type { Compilation } from 'webpack';
import { keepEmptiedStylesheets } from '../apply/emptied-chunks';
import { HASH, isDeep, type Template } from '../apply/file-names';
import type { Cut } from '../apply/styles/cuts';
import type { ObservedStyling } from '../observe/styling';
import type { Templates } from '../observe/templates';
import type { Config } from '../options/types';
import { sheetsOf, type Linker, type Sheet } from '../plan/styles/types';
import { addStylesheetRuntime } from './stylesheets';

interface Setting {
  config: Config;
  templates: Templates;
  /** The bundles' folder, if it was taken from the entries'. */
  folder: string;
}

const hasNoScript = ({ entry }: Linker): boolean =>
  entry?.modules.every(({ obstacle }) => obstacle === 'stylesheet') ?? false;

/**
 * Where a template may lack a bundle and no script could add it, the entry keeps its sheets. Call it
 * before planning. It returns the entries that would have had something to share.
 */
export function keepSheetsLinkedByHand(
  { styling, extractor, chunksByFile }: ObservedStyling,
  { config, templates, folder }: Setting,
): string[] {
  const hasAskedFiles = styling.sheets.some(({ mark }) => mark.theme || mark.media || mark.group);
  if (hasAskedFiles || Object.keys(config.themes).length > 0) return [];
  const isElsewhere = ({ files }: Linker): boolean =>
    isDeep(folder) && files.some((file) => !chunksByFile.get(file)?.name?.startsWith(folder));
  const isFindable =
    (templates.canLookUp && !isDeep(folder)) || !HASH.test(String(extractor.filename));
  const kept = styling.linkers.filter(
    (linker) =>
      !linker.isIsolated &&
      templates.unknown.has(linker.entry?.name ?? '') &&
      (!isFindable || hasNoScript(linker) || isElsewhere(linker)),
  );
  const counts = new Map<Sheet, number>();
  for (const sheet of styling.linkers.flatMap(sheetsOf)) {
    counts.set(sheet, (counts.get(sheet) ?? 0) + 1);
  }
  const sharing = kept.filter((each) => sheetsOf(each).some((sheet) => counts.get(sheet) !== 1));
  for (const linker of sharing) linker.isIsolated = true;
  return sharing.map(({ entry }) => entry?.name ?? '');
}

/** An entry's script adds the links that its page lacks. A file with no rules left imports them. */
export function addMissingLinks(
  compilation: Compilation,
  { extractor, styling }: ObservedStyling,
  cuts: Cut[],
  { templates, folder }: Setting,
): void {
  const template = extractor.filename as Template;
  const named = cuts.filter(({ own }) => templates.mayName(own, template));
  keepEmptiedStylesheets(compilation, named, template);
  // Plugins remove the script of such an entry, but only while it is empty.
  const scriptless = new Set(styling.linkers.filter(hasNoScript).map(({ entry }) => entry?.name));
  const scripted = cuts.map((cut) => ({
    ...cut,
    entries: cut.entries.filter((name) => !scriptless.has(name)),
  }));
  addStylesheetRuntime(compilation, scripted, { template, manifest: templates.manifest, folder });
}
