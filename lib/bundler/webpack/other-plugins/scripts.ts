/**
 * Watches other plugins' edits to scripts. To them a bundle is one more file of an entry, so it
 * gets edits meant for entries. Or they pick the entry's file by name, and miss the code that has
 * moved to a bundle.
 */
import type { Chunk, Compilation, sources } from 'webpack';
import { filesOf } from '../output/chunk-files';
import { afterEachTap, HARMLESS_TAPS } from '../output/taps';
import { MINIFYING } from '../stages';
import { addedCode, kindOfCode, type AddedCodeKind } from './added-code';
import { findPageWithoutEntry } from './html';
import { minimizerOptions } from './minimizer-options';

export interface ScriptEdits {
  /** The plugin's code was removed from the bundles again, since the entry already runs it. */
  onUndone(plugin: string | undefined): void;
  /** The libraries may depend on the plugin's code, but that code must not run twice. */
  onWrapped(plugin: string | undefined): void;
  /** The plugin edits this file of an entry, but not the bundles that hold part of its code. */
  onMissed(plugin: string | undefined, file: string): void;
  /** The page links a bundle but not its entry, which may be inlined. */
  onInlined(page: string): void;
}

interface ScriptChange {
  chunk: Chunk;
  file: string;
  before: sources.Source;
  after: sources.Source;
}

const codeOf = (source?: sources.Source): string => String(source?.source() ?? '');

export function watchScripts(compilation: Compilation, bundles: Chunk[], edits: ScriptEdits): void {
  const { sources } = compilation.compiler.webpack;
  const entrypoints = [...compilation.entrypoints.values()];
  const entries = entrypoints.map((each) => each.getEntrypointChunk());
  const lastByChunk = new Map<Chunk, sources.Source | undefined>();
  const seen = new WeakSet<sources.Source>();
  const banners = minimizerOptions(compilation, ['preamble', 'banner', 'footer']).filter(
    (code): code is string => typeof code === 'string' && kindOfCode([code]) !== 'none',
  );

  const changesOf = (chunks: Chunk[]): ScriptChange[] =>
    chunks.flatMap((chunk) => {
      const [file = ''] = filesOf(compilation, [chunk], 'js');
      const [before, after] = [lastByChunk.get(chunk), compilation.assets[file]];
      lastByChunk.set(chunk, after);
      return before && after && before !== after ? { chunk, file, before, after } : [];
    });

  /** The kind of code that was added to a bundle, and the bundle's source without that code. */
  const undo = (
    change: ScriptChange,
    isMinimizing: boolean,
  ): { kind: AddedCodeKind; source: sources.Source } => {
    const [before, after] = [codeOf(change.before), codeOf(change.after)];
    const added = isMinimizing
      ? banners.filter((code) => after.includes(code) && !before.includes(code))
      : [];
    if (added.length === 0) return { kind: addedCode(before, after), source: change.before };
    const source = new sources.ReplaceSource(change.after);
    for (const code of new Set(added)) {
      source.replace(after.indexOf(code), after.indexOf(code) + code.length - 1, '');
    }
    return { kind: kindOfCode(added), source };
  };

  const missesBundle = ({ chunk, before, after }: ScriptChange): boolean => {
    const used = bundles.filter((each) => [...chunk.groupsIterable].some((g) => each.isInGroup(g)));
    if (used.length === 0) return false;
    const bundleCode = used.map((each) => codeOf(lastByChunk.get(each)));
    return mayMiss(codeOf(before), codeOf(after), bundleCode);
  };

  afterEachTap(compilation, ({ name, stage }) => {
    const [entryChanges, bundleChanges] = [changesOf(entries), changesOf(bundles)];
    const page = findPageWithoutEntry(compilation, bundles, seen);
    if (page) return edits.onInlined(page);
    // An edit that touches no entry is meant for the bundles.
    if (HARMLESS_TAPS.has(name) || entryChanges.length === 0) return;

    const isMinimizing = stage === MINIFYING.stage;
    const missed = bundleChanges.length === 0 && !isMinimizing && entryChanges.find(missesBundle);
    if (missed) return edits.onMissed(name, missed.file);
    for (const change of bundleChanges) {
      const { kind, source } = undo(change, isMinimizing);
      if (kind === 'none') continue;
      // An ES module does not see what another one declares.
      if (kind === 'wrapper' || compilation.outputOptions.module) return edits.onWrapped(name);
      compilation.updateAsset(change.file, source);
      lastByChunk.set(change.chunk, source);
      edits.onUndone(name);
    }
  });
}

/** Whether an edit to an entry alone may have been meant for code that is now in `bundles`. */
function mayMiss(before: string, after: string, bundles: string[]): boolean {
  // The plugin searched for something to replace, and did not find it.
  if (before === after) return true;
  const start = after.indexOf(before);
  if (start >= 0) {
    return (
      addedCode(before, after) === 'wrapper' || /(["'])use strict\1/.test(after.slice(0, start))
    );
  }
  const wordsOf = (code: string): Set<string> => new Set(code.match(/[\w$]{4,}/g));
  const kept = wordsOf(after);
  const replaced = [...wordsOf(before)].filter((word) => !kept.has(word));
  return bundles.map(wordsOf).some((words) => replaced.some((word) => words.has(word)));
}
