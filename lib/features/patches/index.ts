/**
 * The option `patches`: emits a patch to each hashed file from its earlier releases, so that a
 * returning visitor downloads only the difference (RFC 9842). Earlier releases come from the store
 * (releases.ts) or from a copy of the deployed site (deployed.ts). make.ts encodes the patches in
 * worker threads, and emit.ts adds them to the compilation and the manifest.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { reportErrors } from '../../pipeline/errors';
import { onCompilation, type Feature } from '../../pipeline/feature';
import { pluginErrors } from '../../shared/errors';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { folderName } from '../../state/store/folder-name';
import { EmittedPatches, type PatchesContext } from './emit';
import { StableNames } from './stable-names';

export const patchesPlugin: Feature = (compiler, state) => {
  const { patches: options, storeDir, build, manifest } = state.config;
  if (!options) return;
  const stableNames = new StableNames(compiler);
  state.addMinimizer.tap(PLUGIN_NAME, (minimizer) => stableNames.adjust(minimizer));
  const folder = path.join(storeDir, 'releases', folderName(build, compiler.options.mode));
  if (state.policy.isRelease) state.claimName(folder, pluginErrors.sharedReleases(build, storeDir));

  const context: PatchesContext = { ...options, folder, manifest, stableNames, recent: new Map() };
  const patchesByCompilation = new WeakMap<Compilation, EmittedPatches>();
  onCompilation(compiler, (compilation, hooks) => {
    // A developer's rebuilds would push the real releases out of the store.
    if (!state.policy.isRelease) return;
    hooks.assets.tapPromise(PLUGIN_NAME, async ({ inputs }) => {
      if (compilation.errors.length > 0 || inputs.frozen?.isStale()) return;
      const patches = await EmittedPatches.emit(compilation, context);
      patchesByCompilation.set(compilation, patches);
      hooks.manifest.tap(PLUGIN_NAME, (given) => ({ ...given, ...patches.listing }));
      hooks.checkAssets.tap(PLUGIN_NAME, () => patches.dropOutdated());
      hooks.result.tap(PLUGIN_NAME, ({ log }) => {
        log.summary.push(...patches.log.summary);
        log.details.push(...patches.log.details);
      });
    });
  });
  compiler.hooks.afterEmit.tap(PLUGIN_NAME, (compilation) => {
    if (compilation.errors.length > 0) return;
    reportErrors(compilation, () => patchesByCompilation.get(compilation)?.save());
  });
};
