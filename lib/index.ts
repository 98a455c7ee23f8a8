/* eslint-disable @typescript-eslint/no-namespace -- the only way to export types beside `export =` */
import type * as manifest from './shared/manifest';
import type * as options from './shared/options/types';
import type * as hooks from './pipeline/hooks';
import { CoreLibraryPlugin as Plugin } from './plugin';
import type * as report from './report/model/types';

type Exported = typeof Plugin & { CoreLibraryPlugin: typeof Plugin; default: typeof Plugin };

const CoreLibraryPlugin: Exported = Object.assign(Plugin, {
  CoreLibraryPlugin: Plugin,
  default: Plugin,
});
type CoreLibraryPlugin = Plugin;

declare namespace CoreLibraryPlugin {
  type CoreLibraryPlugin = Plugin;
  type Options = options.Options;
  type Rule = options.Rule;
  type Theme = options.Theme;
  type Locales = options.Locales;
  type Patches = options.Patches;
  type Visits = options.Visits;
  type Budget = options.Budget;
  type Collect = options.Collect;
  type Mark = options.Mark;
  type Manifest = manifest.Manifest;
  type Report = report.Report;
  type CompilationHooks = hooks.CompilationHooks;
}

export = CoreLibraryPlugin;
