import { PluginError } from './plugin-error';
import { quote, quoteSome } from './wording';

export const serverErrors = {
  noEntryLists: (folder: string) =>
    new PluginError(
      'CANNOT_COLLECT',
      `collect() finds no list of entries in ${folder}, and refuses every report. Build with the option collect, and give collect() the full path of the plugin's "storeDir".`,
    ),

  badCollectOption: (name: string) =>
    new PluginError(
      'BAD_OPTION',
      `collect() cannot use its option ${quote(name)}. It takes "storeDir", a folder, as in collect({ storeDir: '.core-library' }).`,
    ),

  unknownTheme: (theme: unknown, known: readonly string[]) =>
    new PluginError(
      'UNKNOWN_THEME',
      `tags() was given the theme ${quote(theme)}, which this build does not have. ${
        known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'Name its stylesheets in "themes".'
      }`,
    ),

  notAManifest: () =>
    new PluginError(
      'BAD_MANIFEST',
      'tags() takes the parsed content of core-library.manifest.json as its first argument. Read that file and pass it through JSON.parse.',
    ),

  manifestNewer: (found: number) =>
    new PluginError(
      'BAD_MANIFEST',
      `The manifest has version ${found}, which this release does not read. Use the same release of core-library-webpack-plugin on the server as in the build.`,
    ),

  badServeOption: (name: string, wanted: string) =>
    new PluginError(
      'BAD_OPTION',
      `serve() needs ${quote(name)} to be ${wanted}. Write it like serve({ root: 'dist' }).`,
    ),

  unknownServeOption: (name: string) =>
    new PluginError(
      'BAD_OPTION',
      `serve() has no option ${quote(name)}. It takes "root" and "manifest".`,
    ),

  manifestMissing: (file: string) =>
    new PluginError(
      'BAD_MANIFEST',
      `serve() finds no ${file}, and sends no patches until it is there. Set "root" to the folder that output.path is deployed to, and "manifest" as in the plugin's options.`,
    ),

  manifestUnreadable: (file: string, cause: string) =>
    new PluginError(
      'BAD_MANIFEST',
      `serve() cannot use ${file}: ${cause}. Files are still served, but new ones get no patches. Deploy the manifest as the build wrote it.`,
    ),

  noEntriesGiven: () =>
    new PluginError(
      'UNKNOWN_ENTRY',
      'tags() takes the name of an entry, or a list of names, as its second argument.',
    ),
};
