/** The stages at which the plugin taps hooks. A lower stage runs first, and most plugins use 0. */
import { PLUGIN_NAME } from '../../shared/plugin-name';

const at = (stage: number): { name: string; stage: number } => ({ name: PLUGIN_NAME, stage });

// For any hook.
export const FIRST = at(Number.MIN_SAFE_INTEGER);
export const EARLIER = at(-2);
export const EARLY = at(-1);
export const LATE = at(1);
export const LATER = at(2);
export const LAST = at(Number.MAX_SAFE_INTEGER);

// For `optimizeDependencies`. webpack flags usage at 0, finds cycles at 1, and inlines at 2.
export const USAGE_FLAGGED = at(1.5);

// For `optimizeChunks`. SplitChunksPlugin runs at 10.
export const BEFORE_SPLITTING = at(9.5);
export const SPLITTING = at(10);
export const AFTER_SPLITTING = at(10.5);

// For `processAssets`, relative to the `PROCESS_ASSETS_STAGE_*` that webpack documents.
/** `ADDITIONAL`. */
export const RENDERED = at(-2000);
export const BEFORE_MINIFYING = at(399);
/** `OPTIMIZE_SIZE`. */
export const MINIFYING = at(400);
export const AFTER_MINIFYING = at(401);
/** A minimizer may have a stage of its own, but none comes after source maps. */
export const AFTER_ALL_MINIMIZERS = at(498);
/** `DEV_TOOLING` is 500. */
export const BEFORE_SOURCE_MAPS = at(499);
export const AFTER_SOURCE_MAPS = at(501);
/** `ANALYSE`: files have their final names and content. */
export const FILES_FINAL = at(4000);
