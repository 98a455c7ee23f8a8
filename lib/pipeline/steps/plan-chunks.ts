import { toLayout } from '../../bundler/webpack/chunks/layout';
import { planBundles } from '../../plan';
import type { Build } from '../build';
import type { ChunkPlan, WithOtherBuilds } from '../types';
import type { GraphAndInputs } from './read-graph';

/** Asks the planner what each script bundle holds. Nothing in the compilation changes yet. */
export function planChunks(
  { hooks, policy }: Build,
  { inputs, otherBuilds, graph }: GraphAndInputs,
): WithOtherBuilds<ChunkPlan> {
  const { planOptions } = inputs;
  // Manual mode takes the vendor chunk that builds share from the state, as it is.
  const joinsOtherBuilds = inputs.hasOtherBuilds && (policy.learns || policy.prunes);
  const plan = joinsOtherBuilds
    ? otherBuilds.planTogether(graph.site, planOptions)
    : planBundles(graph.site, planOptions);
  const settings = (!policy.learns && planOptions.previous?.settings) || planOptions.settings;
  const chunkPlan = { inputs, otherBuilds, graph, plan, layout: toLayout(plan, graph), settings };
  hooks.plan.call(chunkPlan);
  return chunkPlan;
}
