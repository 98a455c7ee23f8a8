import { PluginError } from './plugin-error';
import { bulleted, quote, quoteSome } from './wording';

export const configErrors = {
  badModeVariable: (value: string, modes: readonly string[]) =>
    new PluginError(
      'BAD_OPTION',
      `CORE_LIBRARY_MODE is ${quote(value)}. Set it to one of ${quoteSome(modes)}, or unset it.`,
    ),

  badMinPages: (value: number) =>
    new PluginError(
      'BAD_OPTION',
      `minPages is ${value}. Give a whole number of pages, or a share below 1, such as 0.5.`,
    ),

  ruleSelectsNothing: (index: number) =>
    new PluginError(
      'BAD_OPTION',
      `rules[${index}] selects no module. Give it "test" or "package".`,
    ),

  ruleDoesNothing: (index: number, fields: readonly string[]) =>
    new PluginError(
      'BAD_OPTION',
      `rules[${index}] has no effect. Give it one of ${quoteSome(fields)}.`,
    ),

  reservedGroup: (group: string, where: string) =>
    new PluginError(
      'BAD_OPTION',
      `The group name ${quote(group)} in ${where} is reserved: the plugin names the bundles of themes and languages, and numbers those of "libraries" and "site". Use the field "theme" or "locale", or choose another name.`,
    ),

  badThemeName: (theme: string) =>
    new PluginError(
      'BAD_OPTION',
      `The theme name ${quote(theme)} cannot be part of a file name. Use up to 40 lower-case letters, digits and dashes.`,
    ),

  themeIsPattern: (theme: string) =>
    new PluginError(
      'BAD_OPTION',
      `The theme ${quote(theme)} needs its pattern in a field: write { test: /…/ }.`,
    ),

  themeUnnamed: (where: string) =>
    new PluginError(
      'BAD_OPTION',
      `The group "theme" in ${where} needs a name. Add theme: 'dark', say.`,
    ),

  mediaWithoutGroup: (where: string) =>
    new PluginError(
      'BAD_OPTION',
      `"media" in ${where} needs a bundle of its own. Add a named group, such as group: 'print'.`,
    ),

  badTag: (tag: string, where: string) =>
    new PluginError(
      'BAD_OPTION',
      `${quote(tag)} in ${where} is not a language tag. Write it like "fr", "pt-BR" or "zh_Hant".`,
    ),

  badRoute: (route: string) =>
    new PluginError(
      'BAD_OPTION',
      `${quote(route)} in "routes" is not the path of a URL. Write it like "/cart", "/item/:id" or "/docs/*", with no host and no query.`,
    ),

  emptyMark: (fields: readonly string[]) =>
    new PluginError(
      'BAD_MARK',
      `The loader was given nothing to mark. Pass it one of ${quoteSome(fields)}, such as ?group=libraries.`,
    ),

  unknownEntry: (name: string, where: string, known: readonly string[]) =>
    new PluginError(
      'UNKNOWN_ENTRY',
      `${where} names the entry ${quote(name)}, which this build does not have. Remove it, or use one of ${quoteSome(known)}.`,
    ),

  nameClash: (name: string, owner: string) =>
    new PluginError(
      'NAME_CLASH',
      `${owner} is named ${quote(name)}, like one of the plugin's bundles. Rename it, or put its modules in the bundle with "rules".`,
    ),

  assetClash: (file: string, option: 'manifest' | 'report') =>
    new PluginError(
      'NAME_CLASH',
      `Something else in this build emits ${quote(file)}. Set "${option}" to another name, or to false.`,
    ),

  sharedBuildName: (build: string, file: string) =>
    new PluginError(
      'SHARED_NAME',
      `Two configs save what they learn as ${quote(build)} in ${file}, so each undoes the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  sharedStore: (build: string, folder: string) =>
    new PluginError(
      'SHARED_NAME',
      `Two configs freeze their bundles as ${quote(build)} in ${folder}, so each undoes the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  sharedReleases: (build: string, folder: string) =>
    new PluginError(
      'SHARED_NAME',
      `Two configs keep their releases as ${quote(build)} in ${folder}, so each loses patches to the other. Give each config its own "name", or each plugin its own "build".`,
    ),

  sharedFile: (file: string, option: 'manifest' | 'report') =>
    new PluginError(
      'SHARED_NAME',
      `Two configs write the ${option} ${file}, and the last one wins. Give each plugin its own "${option}", or false.`,
    ),

  notShared: (build: string, causes: string[]) =>
    new PluginError(
      'NOT_SHARED',
      [
        `The library file of ${quote(build)} is not made as in the other builds of its state. If its hash differs, visitors download both:`,
        ...bulleted(causes),
        'Make them agree, then run each build in learn mode. Builds that need not share a file should each have their own "stateFile".',
      ].join('\n'),
    ),

  otherBundler: (found: string, floor: string) =>
    new PluginError(
      'BAD_CONFIG',
      `CoreLibraryPlugin needs webpack ${floor} or a later 5, and this build runs ${found}. Build with such a webpack, or set mode: 'off'.`,
    ),

  pluginTwice: () =>
    new PluginError(
      'PLUGIN_TWICE',
      'This config lists CoreLibraryPlugin twice. Keep one, and use "rules" for further bundles.',
    ),

  pluginMissing: () =>
    new PluginError(
      'PLUGIN_MISSING',
      'The loader\'s marks have no effect without the plugin. Add `new CoreLibraryPlugin()` to "plugins".',
    ),
};
