/**
 * Other plugins take each stylesheet for a whole page's. Once a page's rules are in two files, or a
 * file serves several pages, what they do to it may come out differently.
 */
import path from 'node:path';
import type { Chunk, Compilation, sources } from 'webpack';
import { copiesIn, filesOf, sourcesOf } from '../../bundler/webpack/output/chunk-files';
import { isOfType } from '../../shared/names/file-types';
import { afterEachStep, KEEPS_MEANING, type Step } from '../../bundler/webpack/output/taps';
import { minimizerOptions } from '../../bundler/webpack/other-plugins/minimizer-options';
import { lostNames, withoutComments } from './lost-names';

export interface SheetEdit {
  plugin: string | undefined;
  /** Such as `drops or renames @keyframes fade in core-styles.css`. */
  deed: string;
  /** False if the edit may well be harmless. */
  losesRules: boolean;
}

/** Calls `onEdit` for each edit that may change a page. `chunks` are those that the plugin has made or cut. */
export function watchStylesheets(
  compilation: Compilation,
  chunks: ReadonlySet<Chunk>,
  onEdit: (edit: SheetEdit) => void,
): void {
  const { PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE } = compilation.compiler.webpack.Compilation;
  const lastByChunk = new Map<Chunk, { file: string; source: sources.Source }>();
  const harmless = harmlessSteps(compilation);
  const seen = new Set<string>();

  // What it leaves undone does not show in the files.
  if (purgersIn(compilation).some(({ only }) => only)) {
    onEdit({
      plugin: 'PurgeCSS',
      deed: 'passes over the bundles, which its option only does not name',
      losesRules: false,
    });
  }

  // It moves @media to the end of a file, and a bundle's may be there already.
  if (minimizerOptions(compilation, ['forceMediaMerge']).length > 0) {
    onEdit({ plugin: 'csso', deed: 'moves @media rules within each file', losesRules: false });
  }

  const judge = (step: Step, file: string, before: string, after: string): void => {
    const [lost] = lostNames(before, after);
    const plugin = step.name;
    if (lost)
      return onEdit({ plugin, deed: `drops or renames ${lost} in ${file}`, losesRules: true });
    const bare = (css: string): string => withoutComments(css).replace(/\s+/g, '');
    if (step.stage !== PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE && bare(before) !== bare(after)) {
      onEdit({ plugin, deed: `edits ${file}`, losesRules: false });
    }
  };

  afterEachStep(compilation, (step) => {
    const isJudged = !harmless.has(step.name);
    const touched = new Map<Chunk, string>();
    for (const chunk of chunks) {
      const [file = ''] = filesOf(compilation, [chunk], 'css');
      const [last, source] = [lastByChunk.get(chunk), sourcesOf(compilation).get(file)];
      if (source) lastByChunk.set(chunk, { file, source });
      else lastByChunk.delete(chunk);
      if (!last || last.source === source || !isJudged) continue;
      touched.set(chunk, last.file);
      if (source) judge(step, file, String(last.source.source()), String(source.source()));
      else onEdit({ plugin: step.name, deed: `removes ${last.file}`, losesRules: false });
    }

    // It has picked an entry's file by its name, and may have looked for rules that have moved.
    const [picked] = touched.values();
    const isMinimizing = step.stage === PROCESS_ASSETS_STAGE_OPTIMIZE_SIZE;
    if (picked && !isMinimizing && ![...touched.keys()].some(isBundle)) {
      onEdit({ plugin: step.name, deed: `edits ${picked} and no bundle`, losesRules: false });
    }

    // A template that links a copy by its name would lack the bundle's copy.
    const files = [...lastByChunk.values()].map(({ file }) => file);
    const isMadeFrom = (name: string, chunk: Chunk): boolean => {
      if (!chunk.name || !name.includes(path.posix.basename(chunk.name))) return false;
      if (isBundle(chunk)) return true;
      // Any file may have an entry's name in its own.
      const [text, copy] = [lastByChunk.get(chunk)?.source, compilation.assets[name]].map((each) =>
        String(each?.source() ?? ''),
      ) as [string, string];
      return lostNames(text, '').length > 0 && lostNames(text, copy).length === 0;
    };
    for (const name of Object.keys(compilation.assets)) {
      if (seen.has(name)) continue;
      seen.add(name);
      if (!isJudged || !isOfType(name, 'css') || files.includes(name)) continue;
      const isCopy =
        [...chunks].some((chunk) => isMadeFrom(name, chunk)) ||
        (copiesIn(compilation).has(name) && [...chunks].some((chunk) => chunk.files.has(name)));
      if (isCopy)
        onEdit({
          plugin: step.name,
          deed: `makes ${name} from a shared stylesheet`,
          losesRules: false,
        });
    }
  });
}

const isBundle = ({ id }: Chunk): boolean => /^core-/.test(String(id));

/** The options of each PurgeCSS plugin. */
const purgersIn = ({ options }: Compilation): Record<string, unknown>[] =>
  options.plugins.flatMap((plugin) =>
    plugin && /^PurgeCSSPlugin$/i.test(plugin.constructor.name)
      ? [(plugin as { options?: Record<string, unknown> }).options ?? {}]
      : [],
  );

/** The taps that do the same to a rule whichever file it is in. */
function harmlessSteps(compilation: Compilation): Set<string | undefined> {
  const goesByFile = purgersIn(compilation).some((options) =>
    ['keyframes', 'fontFace', 'variables', 'moduleExtensions'].some((name) => options[name]),
  );
  return new Set([...KEEPS_MEANING, ...(goesByFile ? [] : ['PurgeCSS'])]);
}
