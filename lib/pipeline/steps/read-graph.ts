import { readModuleGraph, type Graph } from '../../bundler/webpack/graph';
import { dropErrorsOfRebuilt } from '../../bundler/webpack/graph/rebuild-from-state';
import { freezeGraph } from '../../plan/graph';
import { checkEntryNames } from '../../plan/pages';
import { needsSizes } from '../../plan/selection';
import type { Build } from '../build';
import type { BuildInputs, WithOtherBuilds } from '../types';
import type { InputsAndPreparedGraph } from './read-inputs';

export type GraphAndInputs = WithOtherBuilds<{ inputs: BuildInputs; graph: Graph }>;

/** Turns webpack's module graph into the plain data that the planner gets. */
export function readGraph(
  { compilation, hooks, config, compilerState }: Build,
  { inputs, otherBuilds, prepared }: InputsAndPreparedGraph,
): GraphAndInputs {
  dropErrorsOfRebuilt(compilation, prepared.rebuilt);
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
