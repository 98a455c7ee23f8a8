/**
 * Applies the option `minify` to the bundles, and the mark `minify: false` to single modules. Such
 * an *exempt* module is marked with comments (exempt.ts) and hidden while the minimizers run
 * (placeholders.ts). If a minimizer fails, failed-modules.ts finds the module that caused it.
 */
import type { Module } from 'webpack';
import { isStub } from '../../bundler/webpack/internals/stub-module';
import { onCompilation, type Feature } from '../../pipeline/feature';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { tapAroundMinimizers } from './around-minimizers';
import { markExemptScripts, markExemptSheets } from './exempt';
import { OwnMinimizers } from './own-minimizers';

export const minifyPlugin: Feature = (compiler, state) => {
  const { minify } = state.config;
  const own = new OwnMinimizers(compiler, minify, (minimizer) =>
    state.addMinimizer.call(minimizer),
  );

  onCompilation(compiler, (compilation, hooks) => {
    const scripts = new Map<Module, string>();
    hooks.plan.tap(PLUGIN_NAME, ({ graph }) => {
      for (const [module, { key, mark, bailoutReason }] of graph.siteModules) {
        const isExempt = mark.minify === false && bailoutReason !== 'stylesheet' && !isStub(module);
        if (isExempt) scripts.set(module, key);
      }
      markExemptScripts(compilation, scripts);
    });

    hooks.chunks.tap(PLUGIN_NAME, ({ graph: { siteModules }, bundles, styles }) => {
      const sheets = new Map<Module, string>();
      for (const [{ key, mark, isHoisted }, module] of styles?.modulesBySheet ?? []) {
        if (mark.minify === false && !isHoisted) sheets.set(module, key);
      }
      markExemptSheets(compilation, sheets);
      const exempt = new Set([...scripts.keys(), ...sheets.keys()]);
      tapAroundMinimizers(compilation, { minify, own, siteModules, bundles, exempt });
    });
  });
};
