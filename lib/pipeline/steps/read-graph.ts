import { readModuleGraph, type Graph } from '../../bundler/webpack/graph';
import { dropProblemsOfRevived } from '../../bundler/webpack/graph/remembered';
import { freezeGraph } from '../../plan/graph';
import { checkEntryNames } from '../../plan/pages';
import { needsSizes } from '../../plan/selection';
import type { Build } from '../build';
import type { Inputs, WithOtherBuilds } from '../types';
import type { PreparedInputs } from './read-inputs';

export type GraphAndInputs = WithOtherBuilds<{ inputs: Inputs; graph: Graph }>;

/** Turns webpack's module graph into the plain data that the planner gets. */
export function readGraph(
  { compilation, hooks, config, compilerState }: Build,
  { inputs, otherBuilds, prepared }: PreparedInputs,
): GraphAndInputs {
  dropProblemsOfRevived(compilation, prepared.revived);
  checkEntryNames([...compilation.entries.keys()], config);
  const { planOptions } = inputs;
  const graph = readModuleGraph(compilation, config, prepared, {
    // A build that shares the state also plans from its own record alone.
    hasSizes: needsSizes(planOptions) || needsSizes({ ...planOptions, previous: otherBuilds.own }),
    selfContainedReasonOf: (entry) => compilerState.fallbacks.selfContainedReasonOf(entry),
  });
  hooks.graph.call(graph);
  freezeGraph(graph.site);
  return { inputs, otherBuilds, graph };
}
