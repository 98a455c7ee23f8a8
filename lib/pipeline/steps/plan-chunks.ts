import { toLayout } from '../../bundler/webpack/chunks/layout';
import type { Build } from '../build';
import type { ChunkPlan, WithOtherBuilds } from '../types';
import type { GraphAndInputs } from './read-graph';

/** Asks the planner what each script bundle holds. Nothing in the compilation changes yet. */
export function planChunks(
  { hooks, policy }: Build,
  { inputs, otherBuilds, graph }: GraphAndInputs,
): WithOtherBuilds<ChunkPlan> {
  const { planOptions } = inputs;
  const plan = otherBuilds.plan(graph.site, planOptions, policy.prunes);
  const settings = (!policy.learns && planOptions.previous?.settings) || planOptions.settings;
  const chunkPlan = { inputs, otherBuilds, graph, plan, layout: toLayout(plan, graph), settings };
  hooks.plan.call(chunkPlan);
  return chunkPlan;
}
