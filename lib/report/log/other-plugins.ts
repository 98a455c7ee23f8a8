/** What the log says of other plugins, and of pages that outlive a visit. */
import { listSome, printable } from '../../shared/words';

const named = (plugin: string | undefined): string =>
  plugin ? printable(plugin) : 'another plugin';

export const editNotes = {
  cause: (plugin: string | undefined, deed: string) => `${named(plugin)} ${printable(deed)}`,
  stylesheetsEdited: (cause: string) =>
    `Stylesheets stay in their pages' files. When they were shared, ${cause}, which may change a page. It took a second compilation to undo that, which css: false saves. To share them all the same: shareDespite: ['edited-stylesheets']`,
  scriptsWrapped: (plugin: string | undefined) =>
    `No entry loads a bundle, since ${named(plugin)} puts code around each file that the libraries may need, and that would run once more for each bundle. To share code all the same: shareDespite: ['edited-scripts']`,
  scriptsMissed: (plugin: string | undefined, file: string) =>
    `No entry loads a bundle, since ${named(plugin)} edits ${printable(file)} and would miss the code that moves out of it. To share code all the same: shareDespite: ['edited-scripts']`,
  scriptsInlined: (page: string) =>
    `No entry loads a bundle, since ${printable(page)} would link a bundle and not its entry. An entry that it has inline would wait for the bundle, and so run later. To share code all the same: shareDespite: ['edited-scripts']`,
  codeUndone: (plugin: string | undefined) =>
    `The code that ${named(plugin)} adds to files is kept out of the bundles, so that a page runs it as often as before. To have it there too: shareDespite: ['edited-scripts']`,
  navigation: (library: string) =>
    `Stylesheets stay in their pages' files, since ${library} keeps the last page's stylesheets, and a bundle that is linked already would come before them. To share them all the same: shareDespite: ['navigation']`,
  copies: (files: string[]) =>
    `The manifest leaves out ${listSome(files)}: another plugin has made such a file as a copy of one that is listed.`,
};
