import { hasInternals } from '../bundler/webpack/internals/probes';
import type { Build } from './build';
import { emitManifest } from './manifest';
import { waitFor, type Steps } from './run';
import { applyPlan } from './steps/apply-plan';
import { collectChunks } from './steps/collect-chunks';
import { emitResult } from './steps/emit-result';
import { planChunks } from './steps/plan-chunks';
import { prepareTemplates } from './steps/prepare-templates';
import { readGraph } from './steps/read-graph';
import { readInputs } from './steps/read-inputs';
import { save } from './steps/save';

/**
 * Everything that the plugin does in one compilation. Each step in `steps/` takes the previous
 * step's result, and calls the hooks through which features add to it. A `yield` waits until
 * webpack reaches that point: `run.ts` says which hook each point is.
 *
 * The plan is made after webpack has flagged the used exports, and that pass then runs again for
 * the bundles. So the planner sees what each page would load without the plugin, and the first
 * build equals the second.
 *
 * One build may run this several times, and webpack writes only the last compilation. That happens
 * if another plugin makes sharing unsafe (`Fallbacks`), and when bundles are frozen.
 */
export function* pipeline(build: Build): Steps {
  yield 'modulesBuilt';
  if (!hasInternals(build.compilation, 'bundles')) return yield* withoutBundles(build);
  const inputs = yield* waitFor(readInputs(build));

  yield 'usageFlagged';
  const graph = readGraph(build, inputs);
  const plan = planChunks(build, graph);
  // This taps webpack's later hooks, in which the chunks are made.
  applyPlan(build, plan);

  yield 'splitByConfig';
  const configChunks = prepareTemplates(build, plan);

  yield 'splitIntoBundles';
  const chunks = collectChunks(build, configChunks);

  yield 'filesFinal';
  const result = yield* waitFor(emitResult(build, chunks));
  if (!result) return;

  yield 'succeeded';
  yield* waitFor(save(build, result));
}

/** If a probe fails, webpack builds as without the plugin, and servers still get a manifest. */
function* withoutBundles(build: Build): Steps {
  yield 'filesFinal';
  emitManifest(build, { bundles: [] });
}
