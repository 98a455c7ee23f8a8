import { listSome, printable } from '../../shared/words';

/** The log's messages about the state, other builds and templates. */
export const messages = {
  saved: (file: string) => `Saved ${file}. Commit it.`,
  newBuildName: (build: string, others: string[]) =>
    `Nothing was learned yet for the build "${printable(build)}". It shares its library file with ${listSome(others)}. If one of those is its old name, run: npx core-library prune NAME`,
  unnamedBuild: () =>
    'If another app saves to that file too, give each config a "name", or they replace what each other learned.',
  buildAgain: (builds: string[]) =>
    `To give the whole site one library file, build ${listSome(builds, 8)} again.`,
  differentUrls: (differences: string[]) =>
    `Visitors download the library file once for each URL, and the builds give it several: ${listSome(differences, 2)}`,
  choicesInEffect: (settings: string[], file: string) =>
    `Saved choices in ${file} set ${settings.join(' and ')}. To undo them, run: npx core-library ui`,
  templatesUnknown: (
    entries: string,
    context: { embedsHashes: boolean; mayGiveStrings: boolean },
  ) =>
    [
      `Pages need more files now, and nothing shows that your templates list all of an entry's: ${entries}.`,
      'A page that lacks a bundle loads it late, and says so in the console.',
      context.embedsHashes
        ? "Pages may be unable to read this build's manifest, so these entries hold their bundles' hashes, and change with them."
        : 'For that the server must give out the manifest.',
      "To keep it so, set onMissing: 'recover'.",
      context.mayGiveStrings
        ? "Set 'log' only if every template takes a list of files: your manifest may give some a string."
        : "Set 'log' if every template lists all of its entries' files, or 'load' if you write tags by hand.",
    ].join(' '),
  bundlesInRoot: () =>
    "The bundles are in the root of output.path, where no entry's file is. If the server does not give out that folder, put the right one in output.filename.",
  stateIsBehind: (file: string) =>
    `The bundles differ from ${file}. Build once in learn mode and commit it, or later edits may change them again.`,
  staleManifest: (file: string) =>
    `The plugin is off, so ${file} is from an earlier build and lists that build's files. Do not serve pages from it.`,
};
