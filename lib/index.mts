export type { Manifest } from './shared/manifest.js';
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
} from './shared/options/types.js';
export type { CompilationHooks } from './pipeline/hooks.js';
export type { Report } from './report/model/types.js';
export { CoreLibraryPlugin, CoreLibraryPlugin as default } from './plugin.js';
