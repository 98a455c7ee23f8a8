/**
 * Bypass mode: builds the libraries' bundles once, saves ("freezes") them in a store on disk, and
 * lets later builds skip those libraries. Such a build puts a stub in place of each frozen module,
 * and emits the stored files. passes.ts decides whether a run freezes or uses the store.
 *
 * - store/ is the folder on disk: the format of its index.json, and the checks on what it names.
 * - write/ records a normal compilation, and makes a store from it.
 * - use/ makes a compilation take its bundles from a store, and finds out if the store is stale.
 * - inputs/ hashes the files, settings and rules that the bundles depend on, for write/ and use/.
 */
import { onCompilation, type Feature } from '../../pipeline/feature';
import { recordForBypass } from '../../plan/frozen/record';
import { pluginErrors } from '../../shared/errors';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { compileWithStore } from './passes';

export const freezePlugin: Feature = (compiler, state) => {
  if (!state.policy.usesFrozenBundles) return;
  const { storeDir, build } = state.config;
  const store = [storeDir, build, compiler.options.mode].join('\n');
  state.claimName(store, pluginErrors.sharedStore(build, storeDir));

  compileWithStore(compiler, state);
  onCompilation(compiler, (_compilation, hooks) => {
    // The site's own code changes too often to be frozen, so it gets bundles of its own.
    hooks.inputs.tap(PLUGIN_NAME, (inputs) => ({
      ...inputs,
      planOptions: { ...inputs.planOptions, previous: recordForBypass(inputs.previousRecord) },
      keepsOwnSheetsApart: true,
    }));
  });
};
