import { messages } from '../../report/log/messages';
import { DEFAULT_BUILD } from '../../shared/options/resolve';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { updateState } from '../../state/file';
import type { BuildRecord } from '../../state/types';
import type { Build } from '../build';
import { reportErrors } from '../errors';
import { OtherBuilds } from '../other-builds';
import type { ResultToSave } from './emit-result';

/** Saves the state, and the snapshot that the next build's log compares with. */
export async function save(build: Build, result: ResultToSave): Promise<void> {
  const { hooks, policy, compilerState } = build;
  if (!policy.isReadOnly) compilerState.saveLastBuild(result.outcome.now);
  if (policy.savesState && result.record) saveState(build, result.record, result.otherBuilds);
  await hooks.done.promise(result);
}

function saveState(
  { compilation, config, compilerState: { stateName } }: Build,
  record: BuildRecord,
  otherBuilds: OtherBuilds,
): void {
  let outdated: string[] = [];
  const isSaved = reportErrors(compilation, () =>
    updateState(config.stateFile, (state) => {
      state.builds.set(config.build, record);
      outdated = otherBuilds.findOutdatedBuilds(state);
    }),
  );
  const logger = compilation.getLogger(PLUGIN_NAME);
  if (isSaved) logger.info(messages.saved(stateName));
  const mayBeSharedByProjects = stateName.startsWith('..') && config.build === DEFAULT_BUILD;
  if (isSaved && otherBuilds.own && mayBeSharedByProjects) logger.info(messages.unnamedBuild());
  if (outdated.length > 0) logger.info(messages.buildAgain(outdated));
}
