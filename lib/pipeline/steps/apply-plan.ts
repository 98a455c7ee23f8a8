import path from 'node:path';
import { applyLayout } from '../../bundler/webpack/chunks';
import { shortHash } from '../../bundler/webpack/chunks/ids';
import { DEFAULT_BUILD, DEFAULT_STATE_FILE } from '../../shared/options/resolve';
import type { Build } from '../build';
import type { BuildInputs, ChunkPlan } from '../types';

/** Taps the hooks that make webpack produce the planned bundles, with stable bytes. */
export function applyPlan(build: Build, { layout, inputs }: ChunkPlan): void {
  applyLayout(build.compilation, layout, {
    stable: build.policy.isProduction,
    chunkIdSuffix: chunkIdSuffix(build, inputs),
    onGroupNeeds: (needs) => build.hooks.groupNeeds.call(needs),
  });
}

/** Empty for the only build of a default state file. Otherwise a hash that differs by build. */
function chunkIdSuffix({ config, compilerState }: Build, { hasOtherBuilds }: BuildInputs): string {
  const { stateName } = compilerState;
  const isDefault = config.build === DEFAULT_BUILD && stateName === DEFAULT_STATE_FILE;
  if (isDefault && !hasOtherBuilds) return '';
  return `-${shortHash(`${path.basename(stateName)}\n${config.build}`, 4)}`;
}
