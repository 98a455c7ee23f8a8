import { Packages } from '../../bundler/webpack/graph/packages';
import { prepareGraph, type PreparedGraph } from '../../bundler/webpack/graph/prepare';
import { hasHotUpdates } from '../../bundler/webpack/internals/config';
import { settingsOf } from '../../plan/record';
import { readState } from '../../state/file';
import type { State } from '../../state/types';
import type { Build } from '../build';
import { OtherBuilds } from '../other-builds';
import type { BuildInputs, WithOtherBuilds } from '../types';

export type InputsAndPreparedGraph = WithOtherBuilds<{
  inputs: BuildInputs;
  prepared: PreparedGraph;
}>;

/** Reads the state, and has webpack build the modules that only the state still refers to. */
export async function readInputs(build: Build): Promise<InputsAndPreparedGraph> {
  const { compilation, hooks, config, policy, compilerState } = build;
  compilation.warnings.push(...compilerState.warnings);
  const state = readStateOrWatch(build);
  const otherBuilds = new OtherBuilds(state, config, compilation, () => compilerState.settings);

  const inputs = hooks.inputs.call({
    state,
    previousRecord: otherBuilds.previousRecord,
    hasOtherBuilds: otherBuilds.others.length > 0,
    planOptions: {
      mode: policy.learns ? 'learn' : 'manual',
      settings: settingsOf(config),
      locales: false,
      previous: otherBuilds.previousRecord,
      keepUnused: policy.keepsUnused,
      usage: otherBuilds.usage,
      replans: policy.replans,
      lastRebuild: compilerState.lastRebuild,
      isHot: hasHotUpdates(compilation.compiler),
      allowedNames: compilerState.hotBundleNames,
    },
    keepsOwnSheetsApart: false,
    packages: new Packages(compilation),
    extraModules: [],
  });
  const prepared = await prepareGraph(compilation, inputs.planOptions.previous, {
    keepUnused: inputs.planOptions.keepUnused,
    packages: inputs.packages,
    roots: inputs.extraModules,
    candidates: inputs.frozen ? undefined : otherBuilds.candidates,
  });
  return { inputs, otherBuilds, prepared };
}

function readStateOrWatch({ compilation, config }: Build): State {
  try {
    return readState(config.stateFile);
  } catch (error) {
    // Watch the file only while it is invalid: fixing it must start a build, and saving must not.
    compilation.fileDependencies.add(config.stateFile);
    throw error;
  }
}
