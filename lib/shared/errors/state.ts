import { hintFor } from './disk';
import { describeCause, PluginError } from './plugin-error';
import { LEFT_ALONE, quote } from './wording';

export const stateErrors = {
  stateDamaged: (file: string, cause: string) =>
    new PluginError(
      'STATE_DAMAGED',
      `The state file ${file} is damaged: ${cause}. ${LEFT_ALONE} Restore it from version control, or delete it to learn again.`,
    ),

  notAState: (file: string) =>
    new PluginError('STATE_DAMAGED', `${file} is not a state file. ${LEFT_ALONE} Check the name.`),

  stateConflict: (file: string, line: number) =>
    new PluginError(
      'STATE_CONFLICT',
      `The state file ${file} has a merge conflict mark on line ${line}. ${LEFT_ALONE} Take either side whole (git checkout --ours), then build in learn mode. To have git merge it from now on, see: npx core-library merge --help`,
    ),

  stateNewer: (file: string, found: number, known: number) =>
    new PluginError(
      'STATE_NEWER',
      `The state file ${file} has format version ${found}, and this release reads up to version ${known}. ${LEFT_ALONE} Upgrade core-library-webpack-plugin.`,
    ),

  stateTooLarge: (file: string, limitInMegabytes: number) =>
    new PluginError(
      'STATE_TOO_LARGE',
      `The state file ${file} is over the limit of ${limitInMegabytes} MB. ${LEFT_ALONE} Check that "stateFile" names the right file, or give each build its own.`,
    ),

  stateUnreadable: (file: string, cause: unknown) =>
    new PluginError(
      'STATE_UNREADABLE',
      `The state file ${file} cannot be read: ${describeCause(cause)}. ${hintFor(cause, 'Make it readable')}, or check "stateFile".`,
    ),

  stateUnwritable: (file: string, cause: unknown) =>
    new PluginError(
      'STATE_UNWRITABLE',
      `The state file ${file} cannot be saved: ${describeCause(cause)}. What it held is intact. ${hintFor(cause)}. A build with CORE_LIBRARY_MODE=manual saves nothing.`,
    ),

  stateMissing: (file: string, build: string) =>
    new PluginError(
      'STATE_MISSING',
      `Nothing was learned for the build ${quote(build)} in ${file}, so no module is sitewide. Run one production build in learn mode and commit that file.`,
    ),

  stateNotFound: (file: string) =>
    new PluginError(
      'STATE_MISSING',
      `There is no state file ${file}. Check the name, or run one production build in learn mode to make it.`,
    ),

  stateLost: (file: string, build: string) =>
    new PluginError(
      'STATE_MISSING',
      `The frozen bundles were made from what was learned for the build ${quote(build)}, and ${file} no longer has it. Restore that file, or run one production build in learn mode, and commit it.`,
    ),
};
