/** Every error and warning that the package raises. Each names its cause and its cure. */

export type ProblemCode =
  | 'BAD_OPTION'
  | 'BAD_MARK'
  | 'UNKNOWN_ENTRY'
  | 'NAME_CLASH'
  | 'SHARED_NAME'
  | 'NOT_SHARED'
  | 'PLUGIN_TWICE'
  | 'PLUGIN_MISSING'
  | 'STATE_DAMAGED'
  | 'STATE_CONFLICT'
  | 'STATE_NEWER'
  | 'STATE_TOO_LARGE'
  | 'STATE_UNREADABLE'
  | 'STATE_UNWRITABLE'
  | 'STATE_MISSING'
  | 'STORE_MISSING'
  | 'STORE_DAMAGED'
  | 'STORE_NEWER'
  | 'STORE_UNWRITABLE'
  | 'STALE'
  | 'CANNOT_FREEZE'
  | 'NO_PATCH'
  | 'BAD_COMMAND'
  | 'BAD_CONFIG'
  | 'BAD_LOG'
  | 'NO_HISTORY'
  | 'CANNOT_COLLECT'
  | 'CSS_CHANGED'
  | 'MINIFIER_MISSING'
  | 'MINIFY_FAILED'
  | 'UNKNOWN_THEME'
  | 'BAD_MANIFEST'
  | 'BAD_REPORT'
  | 'REPORT_UNWRITABLE'
  | 'NO_BUILD'
  | 'CANNOT_LISTEN';

export class Problem extends Error {
  readonly code: `CORE_LIBRARY_${ProblemCode}`;
  /** Tells webpack that the message is the whole story. */
  readonly hideStack = true;

  constructor(code: ProblemCode, message: string) {
    super(`[CORE_LIBRARY_${code}] ${message}`);
    this.name = 'CoreLibraryError';
    this.code = `CORE_LIBRARY_${code}`;
    // webpack-cli prints the stack of an error that a config throws.
    this.stack = `${this.name}: ${this.message}`;
  }

  /** Or it logs the whole error, which would list its fields. */
  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `${this.name}: ${this.message}`;
  }
}

const quote = (text: unknown): string => JSON.stringify(text);

function quoteSome(names: readonly string[]): string {
  const shown = names.slice(0, 12).map(quote).join(', ');
  return names.length > 12 ? `${shown} and ${names.length - 12} more` : shown;
}

export const describeCause = (cause: unknown): string =>
  cause instanceof Error ? cause.message : String(cause);

function bulleted(lines: string[]): string[] {
  const shown = lines.length > 8 ? [...lines.slice(0, 7), `and ${lines.length - 7} more`] : lines;
  return shown.map((line) => `  ${line}`);
}

const LEFT_ALONE = 'The file was left as it is.';

export const problems = {
  badModeVariable: (value: string, modes: readonly string[]) =>
    new Problem(
      'BAD_OPTION',
      `CORE_LIBRARY_MODE is ${quote(value)}. Set it to one of ${quoteSome(modes)}, or unset it.`,
    ),

  badMinPages: (value: number) =>
    new Problem(
      'BAD_OPTION',
      `minPages is ${value}. Give a whole number of pages, or a share below 1, such as 0.5.`,
    ),

  ruleSelectsNothing: (index: number) =>
    new Problem('BAD_OPTION', `rules[${index}] selects no module. Give it "test" or "package".`),

  ruleDoesNothing: (index: number, fields: readonly string[]) =>
    new Problem(
      'BAD_OPTION',
      `rules[${index}] has no effect. Give it one of ${quoteSome(fields)}.`,
    ),

  reservedGroup: (group: string, where: string) =>
    new Problem(
      'BAD_OPTION',
      `The group name ${quote(group)} in ${where} is reserved: the plugin names the bundles of themes and languages, and numbers those of "libraries" and "site". Use the field "theme" or "locale", or choose another name.`,
    ),

  badThemeName: (theme: string) =>
    new Problem(
      'BAD_OPTION',
      `The theme name ${quote(theme)} cannot be part of a file name. Use up to 40 lower-case letters, digits and dashes.`,
    ),

  themeIsPattern: (theme: string) =>
    new Problem(
      'BAD_OPTION',
      `The theme ${quote(theme)} needs its pattern in a field: write { test: /…/ }.`,
    ),

  themeUnnamed: (where: string) =>
    new Problem(
      'BAD_OPTION',
      `The group "theme" in ${where} needs a name. Add theme: 'dark', say.`,
    ),

  mediaWithoutGroup: (where: string) =>
    new Problem(
      'BAD_OPTION',
      `"media" in ${where} needs a bundle of its own. Add a named group, such as group: 'print'.`,
    ),

  badTag: (tag: string, where: string) =>
    new Problem(
      'BAD_OPTION',
      `${quote(tag)} in ${where} is not a language tag. Write it like "fr", "pt-BR" or "zh_Hant".`,
    ),

  badRoute: (route: string) =>
    new Problem(
      'BAD_OPTION',
      `${quote(route)} in "routes" is not the path of a URL. Write it like "/cart", "/item/:id" or "/docs/*", with no host and no query.`,
    ),

  emptyMark: (fields: readonly string[]) =>
    new Problem(
      'BAD_MARK',
      `The loader was given nothing to mark. Pass it one of ${quoteSome(fields)}, such as ?group=libraries.`,
    ),

  unknownEntry: (name: string, where: string, known: readonly string[]) =>
    new Problem(
      'UNKNOWN_ENTRY',
      `${where} names the entry ${quote(name)}, which this build does not have. Remove it, or use one of ${quoteSome(known)}.`,
    ),

  nameClash: (name: string, owner: string) =>
    new Problem(
      'NAME_CLASH',
      `${owner} is named ${quote(name)}, like one of the plugin's bundles. Rename it, or put its modules in the bundle with "rules".`,
    ),

  assetClash: (file: string, option: 'manifest' | 'report') =>
    new Problem(
      'NAME_CLASH',
      `Something else in this build emits ${quote(file)}. Set "${option}" to another name, or to false.`,
    ),

  sharedBuildName: (build: string, file: string) =>
    new Problem(
      'SHARED_NAME',
      `Two configs save what they learn as ${quote(build)} in ${file}, so each undoes the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  sharedStore: (build: string, folder: string) =>
    new Problem(
      'SHARED_NAME',
      `Two configs freeze their bundles as ${quote(build)} in ${folder}, so each undoes the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  sharedFile: (file: string, option: 'manifest' | 'report') =>
    new Problem(
      'SHARED_NAME',
      `Two configs write the ${option} ${file}, and the last one wins. Give each plugin its own "${option}", or false.`,
    ),

  notShared: (build: string, causes: string[]) =>
    new Problem(
      'NOT_SHARED',
      [
        `The library file of ${quote(build)} is not made as in the other builds of its state. If its hash differs, visitors download both:`,
        ...bulleted(causes),
        'Make them agree, then run each build in learn mode. Builds that need not share a file should each have their own "stateFile".',
      ].join('\n'),
    ),

  pluginTwice: () =>
    new Problem(
      'PLUGIN_TWICE',
      'This config lists CoreLibraryPlugin twice. Keep one, and use "rules" for further bundles.',
    ),

  pluginMissing: () =>
    new Problem(
      'PLUGIN_MISSING',
      'The loader\'s marks have no effect without the plugin. Add `new CoreLibraryPlugin()` to "plugins".',
    ),

  stateDamaged: (file: string, cause: string) =>
    new Problem(
      'STATE_DAMAGED',
      `The state file ${file} is damaged: ${cause}. ${LEFT_ALONE} Restore it from version control, or delete it to learn again.`,
    ),

  notAState: (file: string) =>
    new Problem('STATE_DAMAGED', `${file} is not a state file. ${LEFT_ALONE} Check the name.`),

  stateConflict: (file: string, line: number) =>
    new Problem(
      'STATE_CONFLICT',
      `The state file ${file} has a merge conflict mark on line ${line}. ${LEFT_ALONE} Take either side whole (git checkout --ours), then build in learn mode. To have git merge it from now on, see: npx core-library merge --help`,
    ),

  stateNewer: (file: string, found: number, known: number) =>
    new Problem(
      'STATE_NEWER',
      `The state file ${file} has format version ${found}, and this release reads up to version ${known}. ${LEFT_ALONE} Upgrade core-library-webpack-plugin.`,
    ),

  stateTooLarge: (file: string, limitInMegabytes: number) =>
    new Problem(
      'STATE_TOO_LARGE',
      `The state file ${file} is over the limit of ${limitInMegabytes} MB. ${LEFT_ALONE} Check that "stateFile" names the right file, or give each build its own.`,
    ),

  stateUnreadable: (file: string, cause: string) =>
    new Problem(
      'STATE_UNREADABLE',
      `The state file ${file} cannot be read: ${cause}. Check "stateFile" and the file's permissions.`,
    ),

  stateUnwritable: (file: string, cause: string) =>
    new Problem(
      'STATE_UNWRITABLE',
      `The state file ${file} cannot be saved: ${cause}. What it held is intact. Make its folder writable, or build with CORE_LIBRARY_MODE=manual, which saves nothing.`,
    ),

  stateMissing: (file: string, build: string) =>
    new Problem(
      'STATE_MISSING',
      `Nothing was learned for the build ${quote(build)} in ${file}, so no module is sitewide. Run one production build in learn mode and commit that file.`,
    ),

  stateNotFound: (file: string) =>
    new Problem(
      'STATE_MISSING',
      `There is no state file ${file}. Check the name, or run one production build in learn mode to make it.`,
    ),

  stateLost: (file: string, build: string) =>
    new Problem(
      'STATE_MISSING',
      `The frozen bundles were made from what was learned for the build ${quote(build)}, and ${file} no longer has it. Restore that file, or run one production build in learn mode, and commit it.`,
    ),

  storeMissing: (folder: string, register: string, command: string) =>
    new Problem(
      'STORE_MISSING',
      `The frozen bundles are missing from ${folder}, though ${register} lists them. Restore that folder, or make them again with: ${command}`,
    ),

  storeDamaged: (folder: string, cause: string, command: string) =>
    new Problem(
      'STORE_DAMAGED',
      `The frozen bundles in ${folder} are damaged: ${cause}. Restore that folder, or make them again with: ${command}`,
    ),

  storeNewer: (folder: string, found: number, known: number) =>
    new Problem(
      'STORE_NEWER',
      `The frozen bundles in ${folder} have format version ${found}, and this release reads up to version ${known}. Upgrade core-library-webpack-plugin, or replace them with: npx core-library rebuild`,
    ),

  storeUnwritable: (place: string, cause: string) =>
    new Problem(
      'STORE_UNWRITABLE',
      `The frozen bundles cannot be saved in ${place}: ${cause}. What was there is intact. Make room or make it writable, then run: npx core-library rebuild`,
    ),

  registerUnreadable: (file: string, cause: string) =>
    new Problem(
      'STORE_DAMAGED',
      `The list of frozen builds, ${file}, cannot be read: ${cause}. Restore it, or delete it and run: npx core-library rebuild`,
    ),

  stale: (causes: string[], command: string) =>
    new Problem(
      'STALE',
      [
        'The frozen bundles are out of date:',
        ...bulleted(causes),
        `If pages import anything new, build once in learn mode. Then run: ${command}`,
      ].join('\n'),
    ),

  cannotFreeze: (causes: string[]) =>
    new Problem(
      'CANNOT_FREEZE',
      [
        'The bundles cannot be frozen, since they would be out of date at once:',
        ...bulleted(causes),
        "Have the config give the same values in every build, or keep those modules out with a rule that has group: false. mode: 'manual' makes the same bundles without freezing.",
      ].join('\n'),
    ),

  releasesDamaged: (folder: string, cause: string) =>
    new Problem(
      'STORE_DAMAGED',
      `The earlier releases in ${folder} are damaged: ${cause}. No patch is made from them. That folder gets the ending ".damaged", and a new one starts. To have these patches, restore it and build again.`,
    ),

  releasesLost: (folder: string, names: string[]) =>
    new Problem(
      'STORE_DAMAGED',
      `The copy of ${quoteSome(names)} in ${folder} is missing or was changed, so no patch is made from it. Visitors who have it get the whole file. Keep that folder whole and unchanged between builds.`,
    ),

  releasesNewer: (folder: string, found: number, known: number) =>
    new Problem(
      'STORE_NEWER',
      `The earlier releases in ${folder} have format version ${found}, and this release reads up to version ${known}. No patch is made from them, and they were left as they are. Upgrade core-library-webpack-plugin, or delete that folder.`,
    ),

  releasesUnwritable: (folder: string, cause: string) =>
    new Problem(
      'STORE_UNWRITABLE',
      `This release cannot be saved in ${folder}: ${cause}. What was there is intact, and the next release will have no patches from this one. Make room or make it writable, or set "storeDir".`,
    ),

  deployedUnreadable: (cause: string) =>
    new Problem(
      'NO_PATCH',
      `The folder in "patches.from" cannot be read, so some patches may be missing: ${cause}. Check that it names a folder, and its permissions.`,
    ),

  patchFailed: (files: string[], cause: string) =>
    new Problem(
      'NO_PATCH',
      `Patches for ${quoteSome(files)} could not be made: ${cause}. Visitors get the whole file. If the machine is short of memory, give it more or lower "patches.keep".`,
    ),

  patchOutdated: (files: string[]) =>
    new Problem(
      'NO_PATCH',
      `Another plugin changed ${quoteSome(files)} after the patches were made, so they were dropped, and visitors get the whole file. Have that plugin work before webpack's stage PROCESS_ASSETS_STAGE_ANALYSE, or turn "patches" off.`,
    ),

  sharedReleases: (build: string, folder: string) =>
    new Problem(
      'SHARED_NAME',
      `Two configs keep their releases as ${quote(build)} in ${folder}, so each loses patches to the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  badCommand: (complaint: string) =>
    new Problem('BAD_COMMAND', `${complaint} For usage, run: core-library --help`),

  noConfig: (folder: string) =>
    new Problem(
      'BAD_CONFIG',
      `There is no webpack config in ${folder}. Run the command in the project's folder, or name the file with --config.`,
    ),

  configFailed: (file: string, cause: string) =>
    new Problem('BAD_CONFIG', `The config ${file} cannot be loaded: ${cause}`),

  configLacksLoader: (file: string, packages: readonly string[]) =>
    new Problem(
      'BAD_CONFIG',
      `Node cannot read ${file} unaided. Install one of these, as for webpack-cli: ${packages.join(', ')}`,
    ),

  unknownConfigName: (name: string, known: readonly string[]) =>
    new Problem(
      'BAD_CONFIG',
      `No config is named ${quote(name)}. ${known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'Leave out --config-name.'}`,
    ),

  configLacksPlugin: () =>
    new Problem(
      'BAD_CONFIG',
      'No config has CoreLibraryPlugin switched on. If yours adds it on a condition, pass the --env and --mode that your build passes.',
    ),

  unknownBuild: (name: string, file: string, known: readonly string[]) =>
    new Problem(
      'BAD_COMMAND',
      `${file} has no build named ${quote(name)}. ${known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'It has none.'}`,
    ),

  severalStates: (files: readonly string[]) =>
    new Problem(
      'BAD_COMMAND',
      `The configs have several state files: ${quoteSome(files)}. Choose their builds with --config-name, or name one file with --state.`,
    ),

  developmentConfig: (build: string) =>
    new Problem(
      'BAD_CONFIG',
      `The build ${quote(build)} is in development mode, which learns nothing. Pass the flags of your production build, such as --mode production.`,
    ),

  manifestUnusable: (file: string, cause: string) =>
    new Problem(
      'BAD_MANIFEST',
      `The manifest ${file} cannot be used: ${cause}. Give the file as a build wrote it.`,
    ),

  reportUnusable: (file: string, cause: string) =>
    new Problem(
      'BAD_REPORT',
      `The earlier report ${file} cannot be used: ${cause}. Give a file that was made with: core-library report --json`,
    ),

  reportNewer: (file: string, found: number, known: number) =>
    new Problem(
      'BAD_REPORT',
      `The earlier report ${file} has version ${found}, and this release reads up to version ${known}. Upgrade core-library-webpack-plugin.`,
    ),

  reportUnwritable: (file: string, cause: string, source: string) =>
    new Problem(
      'REPORT_UNWRITABLE',
      `The report cannot be written to ${file}: ${cause}. What was there is intact. Give ${source} another name.`,
    ),

  nothingBuilt: (folder: string) =>
    new Problem(
      'NO_BUILD',
      `No production build is known here, and ${folder} has no webpack config to make one with. Run the command in the project's folder after a build, or name the config with --config.`,
    ),

  cannotListen: (port: number, cause: string) =>
    new Problem(
      'CANNOT_LISTEN',
      `The UI cannot listen on port ${port}: ${cause}. Give another with --port, or leave that out to take any free one.`,
    ),

  logUnreadable: (name: string, cause: string, cure = 'Check the name and the file.') =>
    new Problem('BAD_LOG', `${name} cannot be read: ${cause}. Nothing was learned. ${cure}`),

  noHistory: (cause: string, cure: string) =>
    new Problem('NO_HISTORY', `learn --git has no history to read: ${cause}. ${cure}`),

  hitsDamaged: (file: string, cause: string) =>
    new Problem(
      'STORE_DAMAGED',
      `The hits in ${file} cannot be read: ${cause}. ${LEFT_ALONE} Restore it, or delete it to count afresh.`,
    ),

  hitsNewer: (file: string, found: number, known: number) =>
    new Problem(
      'STORE_NEWER',
      `The hits in ${file} have format version ${found}, and this release reads up to version ${known}. ${LEFT_ALONE} Upgrade core-library-webpack-plugin.`,
    ),

  hitsUnwritable: (place: string, cause: string) =>
    new Problem(
      'STORE_UNWRITABLE',
      `What collect() needs cannot be saved in ${place}: ${cause}. What was there is intact. Make room or make it writable, or set "storeDir".`,
    ),

  nothingBrowsed: (file: string) =>
    new Problem(
      'CANNOT_COLLECT',
      `There are no hits in ${file}. Set the option collect: true, add collect() to the server, and click through the site.`,
    ),

  noReporters: (folder: string) =>
    new Problem(
      'CANNOT_COLLECT',
      `collect() finds no list of entries in ${folder}, and refuses every report. Build with the option collect, and give collect() the full path of the plugin's "storeDir".`,
    ),

  badCollectOption: (name: string) =>
    new Problem(
      'BAD_OPTION',
      `collect() cannot use its option ${quote(name)}. It takes "storeDir", a folder, as in collect({ storeDir: '.core-library' }).`,
    ),

  packageMissing: (name: string) =>
    new Problem('BAD_CONFIG', `${name} is not installed. Run: npm install --save-dev ${name}`),

  cssChanged: (lines: string[], cure: string) =>
    new Problem(
      'CSS_CHANGED',
      ['Sitewide stylesheets change the cascade of these pages:', ...lines, cure].join('\n'),
    ),

  minifierMissing: (name: string, file: string) =>
    new Problem(
      'MINIFIER_MISSING',
      `"minify" needs ${name} for ${file}, and it is not installed. Run: npm install --save-dev ${name}`,
    ),

  minifyFailed: (key: string, rule: string, cause: string) =>
    new Problem(
      'MINIFY_FAILED',
      `The minifier cannot handle ${key}. To ship that module as it is, add this to "rules":\n  ${rule}\n${cause}`,
    ),

  exemptionLost: (file: string) =>
    new Problem(
      'MINIFY_FAILED',
      `The minifier of ${file} did not keep the place of a module with minify: false, so the file was left unminified. Remove that mark, or use another minifier.`,
    ),

  unknownTheme: (theme: unknown, known: readonly string[]) =>
    new Problem(
      'UNKNOWN_THEME',
      `tags() was given the theme ${quote(theme)}, which this build does not have. ${
        known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'Name its stylesheets in "themes".'
      }`,
    ),

  notAManifest: () =>
    new Problem(
      'BAD_MANIFEST',
      'tags() takes the parsed content of core-library.manifest.json as its first argument. Read that file and pass it through JSON.parse.',
    ),

  manifestNewer: (found: number) =>
    new Problem(
      'BAD_MANIFEST',
      `The manifest has version ${found}, which this release does not read. Use the same release of core-library-webpack-plugin on the server as in the build.`,
    ),

  badServeOption: (name: string, wanted: string) =>
    new Problem(
      'BAD_OPTION',
      `serve() needs ${quote(name)} to be ${wanted}. Write it like serve({ root: 'dist' }).`,
    ),

  unknownServeOption: (name: string) =>
    new Problem(
      'BAD_OPTION',
      `serve() has no option ${quote(name)}. It takes "root" and "manifest".`,
    ),

  manifestMissing: (file: string) =>
    new Problem(
      'BAD_MANIFEST',
      `serve() finds no ${file}, and sends no patches until it is there. Set "root" to the folder that output.path is deployed to, and "manifest" as in the plugin's options.`,
    ),

  manifestUnreadable: (file: string, cause: string) =>
    new Problem(
      'BAD_MANIFEST',
      `serve() cannot use ${file}: ${cause}. Files are still served, but new ones get no patches. Deploy the manifest as the build wrote it.`,
    ),

  noEntriesGiven: () =>
    new Problem(
      'UNKNOWN_ENTRY',
      'tags() takes the name of an entry, or a list of names, as its second argument.',
    ),
};
