export type { Manifest } from './manifest.js';
export type {
  Budget,
  Collect,
  Locales,
  Mark,
  Options,
  Patches,
  Rule,
  Theme,
  Visits,
} from './options/types.js';
export type { Report } from './report/model/types.js';
export { CoreLibraryPlugin, CoreLibraryPlugin as default } from './plugin.js';
