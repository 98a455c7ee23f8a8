import { hintFor } from './disk';
import { describeCause, PluginError } from './plugin-error';
import { bulleted, quote, quoteSome } from './wording';

export const commandErrors = {
  badCommand: (message: string) =>
    new PluginError('BAD_COMMAND', `${message} For usage, run: core-library --help`),

  noConfig: (folder: string) =>
    new PluginError(
      'BAD_CONFIG',
      `There is no webpack config in ${folder}. Run the command in the project's folder, or name the file with --config.`,
    ),

  configFailed: (file: string, cause: string) =>
    new PluginError('BAD_CONFIG', `The config ${file} cannot be loaded: ${cause}`),

  configLacksParser: (file: string, name: string) =>
    new PluginError(
      'BAD_CONFIG',
      `The config ${file} needs a parser, as for webpack-cli. Run: npm install --save-dev ${name}`,
    ),

  configLacksLoader: (file: string, packages: readonly string[]) =>
    new PluginError(
      'BAD_CONFIG',
      `Node cannot read ${file} unaided. Install one of these, as for webpack-cli: ${packages.join(', ')}`,
    ),

  unknownConfigName: (name: string, known: readonly string[]) =>
    new PluginError(
      'BAD_CONFIG',
      `No config is named ${quote(name)}. ${known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'Leave out --config-name.'}`,
    ),

  configLacksPlugin: () =>
    new PluginError(
      'BAD_CONFIG',
      'No config has CoreLibraryPlugin switched on. If yours adds it on a condition, pass the --env and --mode that your build passes.',
    ),

  unknownBuild: (name: string, file: string, known: readonly string[]) =>
    new PluginError(
      'BAD_COMMAND',
      `${file} has no build named ${quote(name)}. ${known.length > 0 ? `Use one of ${quoteSome(known)}.` : 'It has none.'}`,
    ),

  severalStates: (files: readonly string[]) =>
    new PluginError(
      'BAD_COMMAND',
      `The configs have several state files: ${quoteSome(files)}. Choose their builds with --config-name, or name one file with --state.`,
    ),

  developmentConfig: (build: string) =>
    new PluginError(
      'BAD_CONFIG',
      `The build ${quote(build)} is in development mode, which learns nothing. Pass the flags of your production build, such as --mode production.`,
    ),

  manifestUnusable: (file: string, cause: string) =>
    new PluginError(
      'BAD_MANIFEST',
      `The manifest ${file} cannot be used: ${cause}. Give the file as a build wrote it.`,
    ),

  reportUnusable: (file: string, cause: string) =>
    new PluginError(
      'BAD_REPORT',
      `The earlier report ${file} cannot be used: ${cause}. Give a file that was made with: core-library report --json`,
    ),

  reportNewer: (file: string, found: number, known: number) =>
    new PluginError(
      'BAD_REPORT',
      `The earlier report ${file} has version ${found}, and this release reads up to version ${known}. Upgrade core-library-webpack-plugin.`,
    ),

  reportUnwritable: (file: string, cause: unknown, source: string) =>
    new PluginError(
      'REPORT_UNWRITABLE',
      `The report cannot be written to ${file}: ${describeCause(cause)}. What was there is intact. ${hintFor(cause)}, or give ${source} another name.`,
    ),

  notRestored: (failures: string[], copies: string | undefined) =>
    new PluginError(
      'BAD_CONFIG',
      [
        `The config or a plugin changed files that could not be put back. Run your build again, or restore them${copies ? ` from version control or from the copies in ${copies}` : ''}:`,
        ...bulleted(failures),
      ].join('\n'),
    ),

  nothingBuilt: (folder: string) =>
    new PluginError(
      'NO_BUILD',
      `No production build is known here, and ${folder} has no webpack config to make one with. Run the command in the project's folder after a build, or name the config with --config.`,
    ),

  cannotListen: (port: number, cause: string) =>
    new PluginError(
      'CANNOT_LISTEN',
      `The UI cannot listen on port ${port}: ${cause}. Give another with --port, or leave that out to take any free one.`,
    ),

  logUnreadable: (name: string, cause: string, hint = 'Check the name and the file.') =>
    new PluginError('BAD_LOG', `${name} cannot be read: ${cause}. Nothing was learned. ${hint}`),

  noHistory: (cause: string, hint: string) =>
    new PluginError('NO_HISTORY', `learn --git has no history to read: ${cause}. ${hint}`),

  nothingBrowsed: (file: string) =>
    new PluginError(
      'CANNOT_COLLECT',
      `There are no hits in ${file}. Set the option collect: true, add collect() to the server, and click through the site.`,
    ),

  packageMissing: (name: string) =>
    new PluginError('BAD_CONFIG', `${name} is not installed. Run: npm install --save-dev ${name}`),
};
