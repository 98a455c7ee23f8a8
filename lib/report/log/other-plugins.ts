/** What the log says of other plugins. */
import { listSome, printable } from '../../shared/words';

export const pluginNamed = (plugin: string | undefined): string =>
  plugin ? printable(plugin) : 'another plugin';

export const otherPluginMessages = {
  scriptsWrapped: (plugin: string | undefined) =>
    `No entry loads a bundle, since ${pluginNamed(plugin)} puts code around each file that the libraries may need, and that would run once more for each bundle. To share code all the same: shareDespite: ['edited-scripts']`,
  scriptsMissed: (plugin: string | undefined, file: string) =>
    `No entry loads a bundle, since ${pluginNamed(plugin)} edits ${printable(file)} and would miss the code that moves out of it. To share code all the same: shareDespite: ['edited-scripts']`,
  scriptsInlined: (page: string) =>
    `No entry loads a bundle, since ${printable(page)} would link a bundle and not its entry. An entry that it has inline would wait for the bundle, and so run later. To share code all the same: shareDespite: ['edited-scripts']`,
  addedCodeKeptOut: (plugin: string | undefined) =>
    `The code that ${pluginNamed(plugin)} adds to files is kept out of the bundles, so that a page runs it as often as before. To have it there too: shareDespite: ['edited-scripts']`,
  copiesLeftOut: (files: string[]) =>
    `The manifest leaves out ${listSome(files)}: another plugin has made such a file as a copy of one that is listed.`,
};
