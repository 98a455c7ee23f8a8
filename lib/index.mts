export type { Manifest } from './emit/manifest-format.js';
export type { Mark, Options, Rule } from './options/types.js';
export { CoreLibraryPlugin, CoreLibraryPlugin as default } from './plugin.js';
