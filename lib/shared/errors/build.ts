import { PluginError } from './plugin-error';
import { bulleted, quoteSome } from './wording';

export const buildErrors = {
  unknownInternals: (parts: string[], fallback: string) =>
    new PluginError(
      'UNKNOWN_INTERNALS',
      `The plugin relies on private parts that have changed in this release of webpack or its plugins: ${parts.join('; ')}. ${fallback}. Update core-library-webpack-plugin, or go back to the release that you had.`,
    ),

  unknownChunkFormat: () =>
    new PluginError(
      'UNKNOWN_INTERNALS',
      "webpack, or another plugin, writes chunks in a form that the plugin does not know. Update core-library-webpack-plugin, or set mode: 'off'.",
    ),
  stale: (causes: string[], command: string) =>
    new PluginError(
      'STALE',
      [
        'The frozen bundles are out of date:',
        ...bulleted(causes),
        `If pages import anything new, build once in learn mode. Then run: ${command}`,
      ].join('\n'),
    ),

  cannotFreeze: (causes: string[]) =>
    new PluginError(
      'CANNOT_FREEZE',
      [
        'The bundles cannot be frozen, since they would be out of date at once:',
        ...bulleted(causes),
        "Have the config give the same values in every build, or keep those modules out with a rule that has group: false. mode: 'manual' makes the same bundles without freezing.",
      ].join('\n'),
    ),

  deployedUnreadable: (cause: string) =>
    new PluginError(
      'NO_PATCH',
      `The folder in "patches.from" cannot be read, so some patches may be missing: ${cause}. Check that it names a folder, and its permissions.`,
    ),

  patchFailed: (files: string[], cause: string) =>
    new PluginError(
      'NO_PATCH',
      `Patches for ${quoteSome(files)} could not be made: ${cause}. Visitors get the whole file. If the machine is short of memory, give it more or lower "patches.keep".`,
    ),

  patchOutdated: (files: string[]) =>
    new PluginError(
      'NO_PATCH',
      `Another plugin changed ${quoteSome(files)} after the patches were made, so they were dropped, and visitors get the whole file. Have that plugin work before webpack's stage PROCESS_ASSETS_STAGE_ANALYSE, or turn "patches" off.`,
    ),

  cssChanged: (lines: string[], hint: string) =>
    new PluginError(
      'CSS_CHANGED',
      ['Sitewide stylesheets change the cascade of these pages:', ...lines, hint].join('\n'),
    ),

  cssEdited: (cause: string) =>
    new PluginError(
      'CSS_EDITED',
      `The options put a page's rules into several files, and ${cause}. Rules in the other files may need that. Have that plugin leave names as they are. To accept this: shareDespite: ['edited-stylesheets']`,
    ),

  minifierMissing: (name: string, file: string) =>
    new PluginError(
      'MINIFIER_MISSING',
      `"minify" needs ${name} for ${file}, and it is not installed. Run: npm install --save-dev ${name}`,
    ),

  minifierTooOld: (name: string, [oldest, installed]: [string, string], file: string) =>
    new PluginError(
      'MINIFIER_MISSING',
      `"minify" needs ${name} ${oldest} or later for ${file}, and ${installed} is installed. Run: npm install --save-dev ${name}@latest`,
    ),

  minifyFailed: (key: string, rule: string, cause: string) =>
    new PluginError(
      'MINIFY_FAILED',
      `The minifier cannot handle ${key}. To ship that module as it is, add this to "rules":\n  ${rule}\n${cause}`,
    ),

  exemptionLost: (file: string) =>
    new PluginError(
      'MINIFY_FAILED',
      `The minifier of ${file} did not keep the place of a module with minify: false, so the file was left unminified. Remove that mark, or use another minifier.`,
    ),
};
