export type { Manifest } from './emit/manifest-format.js';
export type { Locales, Mark, Options, Rule, Theme, Visits } from './options/types.js';
export { CoreLibraryPlugin, CoreLibraryPlugin as default } from './plugin.js';
