/** Calls listeners after each tap of `processAssets`, to see what each plugin does to the files. */
import type { Compilation } from 'webpack';
import { PLUGIN_NAME } from '../../../shared/plugin-name';
import { FIRST } from '../stages';

/** A tap of `processAssets`. Each later hook counts as one tap with no name. */
export interface AssetTap {
  name?: string;
  stage: number;
}

type Listener = (tap: AssetTap) => void;

const listenersByCompilation = new WeakMap<Compilation, Listener[]>();
const RENDERING: AssetTap = { name: PLUGIN_NAME, stage: -Infinity };
const AFTERWARDS: AssetTap = { stage: Infinity };

/** The taps that change only a file's hashes, or the comment that names its source map. */
export const HARMLESS_TAPS: ReadonlySet<string | undefined> = new Set([
  PLUGIN_NAME,
  'RealContentHashPlugin',
  'SourceMapDevToolPlugin',
]);

/** The first call comes once webpack has rendered the files. Listeners run in the order added. */
export function afterEachTap(compilation: Compilation, listener: Listener): void {
  if (listenersByCompilation.get(compilation)?.push(listener)) return;
  listenersByCompilation.set(compilation, [listener]);
  const { processAssets, afterProcessAssets } = compilation.hooks;
  let running = RENDERING;
  const startTap = (next: AssetTap): void => {
    endTap(compilation, running);
    running = next;
  };
  processAssets.intercept({ tap: ({ name, stage = 0 }) => startTap({ name, stage }) });

  afterProcessAssets.tap(FIRST, () => startTap(RENDERING));
}

/** Calls the listeners. For a hook after `processAssets`, call it after that hook's other taps. */
export function endTap(compilation: Compilation, tap = AFTERWARDS): void {
  for (const listener of listenersByCompilation.get(compilation) ?? []) listener(tap);
}
