import { onCompilation, type Feature } from '../../pipeline/feature';
import { recordForBypass } from '../../plan/frozen/record';
import { pluginErrors } from '../../shared/errors';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { compileWithStore } from './passes';

/** In bypass mode, takes the libraries' bundles from a store, and makes that store when it has to. */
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
      planOptions: { ...inputs.planOptions, previous: recordForBypass(inputs.learned) },
      keepsOwnSheetsApart: true,
    }));
  });
};
