import type { Compilation, Module } from 'webpack';
import type { BundleChunk } from '../../bundler/webpack/chunks/bundle-chunk';
import { Extractor, isSheet } from '../../bundler/webpack/internals/mini-css';
import { filesOf } from '../../bundler/webpack/output/chunk-files';
import { AFTER_ALL_MINIMIZERS, BEFORE_MINIFYING } from '../../bundler/webpack/stages';
import type { SiteModule } from '../../plan/graph';
import { pluginErrors } from '../../shared/errors';
import type { Config } from '../../shared/options/types';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { chunksContaining } from './exempt';
import { findFailedModules } from './failed-modules';
import { PEERS, type OwnMinimizers } from './own-minimizers';
import { hideExempt } from './placeholders';
import { skipMinimizers } from './skip-file';

export interface MinifyContext {
  minify: Config['minify'];
  own: OwnMinimizers;
  siteModules: ReadonlyMap<Module, SiteModule>;
  bundles: BundleChunk[];
  exempt: ReadonlySet<Module>;
}

/** Taps the steps before and after the minimizers. */
export function tapAroundMinimizers(compilation: Compilation, context: MinifyContext): void {
  const { processAssets } = compilation.hooks;
  saltBundleHashes(compilation, context);

  let earlierErrors: Set<Error>;
  let undoSteps: (() => void)[];
  processAssets.tap(BEFORE_MINIFYING, () => {
    earlierErrors = new Set(compilation.errors);
    undoSteps = [
      ...hideAllExempt(compilation, context),
      ...applyMinifyOption(compilation, context),
    ];
  });
  processAssets.tap(AFTER_ALL_MINIMIZERS, () => {
    const failures = compilation.errors.filter((error) => !earlierErrors.has(error));
    if (failures.length === 0) return;
    undoSteps.unshift(
      findFailedModules(compilation, failures, context.siteModules, context.exempt),
    );
  });
  // A separate tap, since webpack gives the trial files to the minimizers between two taps.
  processAssets.tap(AFTER_ALL_MINIMIZERS, () => undoSteps.forEach((undo) => undo()));
}

function hideAllExempt(compilation: Compilation, { exempt }: MinifyContext): (() => void)[] {
  return (['js', 'css'] as const).flatMap((type) => {
    const modules = [...exempt].filter((module) => isSheet(module) === (type === 'css'));
    const files = filesOf(compilation, chunksContaining(compilation, modules), type);
    return files.map((file) => hideExempt(compilation, file, type));
  });
}

/** Applies the option `minify`, and returns the checks to run after the minimizers. */
function applyMinifyOption(
  compilation: Compilation,
  { minify, own, bundles }: MinifyContext,
): (() => void)[] {
  const lastSteps: (() => void)[] = [];
  const missing = new Set<string>();
  own.files.clear();

  for (const { type, chunk } of bundles) {
    for (const file of filesOf(compilation, [chunk])) {
      if (minify[type] === false) {
        skipMinimizers(compilation, chunk, type);
      } else if (minify[type] === true) {
        own.files.add(file);
        lastSteps.push(() => {
          if (own.has(type) || missing.has(type) || compilation.getAsset(file)?.info.minimized)
            return;
          missing.add(type);
          compilation.errors.push(pluginErrors.minifierMissing(PEERS[type], file));
        });
      }
    }
  }
  return lastSteps;
}

/**
 * Without `realContentHash` a file's hash depends only on its sources, and must change with
 * `minify` too.
 */
function saltBundleHashes(compilation: Compilation, { minify, bundles }: MinifyContext): void {
  const saltsByChunk = new Map(
    bundles.flatMap(({ type, chunk }) =>
      minify[type] === 'auto' ? [] : [[chunk, `minify ${minify[type]}`]],
    ),
  );
  if (saltsByChunk.size === 0) return;
  const { JavascriptModulesPlugin } = compilation.compiler.webpack.javascript;
  JavascriptModulesPlugin.getCompilationHooks(compilation).chunkHash.tap(
    PLUGIN_NAME,
    (chunk, hash) => {
      hash.update(saltsByChunk.get(chunk) ?? '');
    },
  );
  Extractor.of(compilation)?.saltHashes((chunk) => saltsByChunk.get(chunk));
}
