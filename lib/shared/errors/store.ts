import { hintFor, hintForDamage } from './disk';
import { describeCause, PluginError } from './plugin-error';
import { LEFT_ALONE, quoteSome } from './wording';

export const storeErrors = {
  storeMissing: (folder: string, frozenList: string, command: string) =>
    new PluginError(
      'STORE_MISSING',
      `The frozen bundles are missing from ${folder}, though ${frozenList} lists them. Restore that folder, or make them again with: ${command}`,
    ),

  storeDamaged: (folder: string, cause: string, command: string) =>
    new PluginError(
      'STORE_DAMAGED',
      `The frozen bundles in ${folder} are damaged: ${cause}. ${hintForDamage(cause, 'Restore that folder')}, or make them again with: ${command}`,
    ),

  storeNewer: (folder: string, found: number, known: number) =>
    new PluginError(
      'STORE_NEWER',
      `The frozen bundles in ${folder} have format version ${found}, and this release reads up to version ${known}. Upgrade core-library-webpack-plugin, or replace them with: npx core-library rebuild`,
    ),

  storeUnwritable: (location: string, cause: unknown) =>
    new PluginError(
      'STORE_UNWRITABLE',
      `The frozen bundles cannot be saved in ${location}: ${describeCause(cause)}. What was there is intact. ${hintFor(cause)}, then run: npx core-library rebuild`,
    ),

  frozenOutside: (outsidePath: string) =>
    new PluginError(
      'CANNOT_FREEZE',
      `The bundles cannot be frozen, since the store would name ${outsidePath}. Name its folder in the config, in resolve.alias for a source or in the template of a file's name for an output, or keep that module out with a rule that has group: false.`,
    ),

  frozenListUnreadable: (file: string, cause: string) =>
    new PluginError(
      'STORE_DAMAGED',
      `The list of frozen builds, ${file}, cannot be read: ${cause}. ${hintForDamage(cause, 'Restore it')}, or delete it and run: npx core-library rebuild`,
    ),

  releasesDamaged: (folder: string, cause: string) =>
    new PluginError(
      'STORE_DAMAGED',
      `The earlier releases in ${folder} are damaged: ${cause}. No patch is made from them. That folder gets the ending ".damaged", and a new one starts. To have these patches, restore it and build again.`,
    ),

  releasesLost: (folder: string, names: string[]) =>
    new PluginError(
      'STORE_DAMAGED',
      `The copy of ${quoteSome(names)} in ${folder} is missing or was changed, so no patch is made from it. Visitors who have it get the whole file. Keep that folder whole and unchanged between builds.`,
    ),

  releasesNewer: (folder: string, found: number, known: number) =>
    new PluginError(
      'STORE_NEWER',
      `The earlier releases in ${folder} have format version ${found}, and this release reads up to version ${known}. No patch is made from them, and they were left as they are. Upgrade core-library-webpack-plugin, or delete that folder.`,
    ),

  releasesUnwritable: (folder: string, cause: unknown) =>
    new PluginError(
      'STORE_UNWRITABLE',
      `This release cannot be saved in ${folder}: ${describeCause(cause)}. What was there is intact, and the next release will have no patches from this one. ${hintFor(cause)}, or set "storeDir".`,
    ),

  hitsDamaged: (file: string, cause: string) =>
    new PluginError(
      'STORE_DAMAGED',
      `The hits in ${file} cannot be read: ${cause}. ${LEFT_ALONE} ${hintForDamage(cause, 'Restore it')}, or delete it to count afresh.`,
    ),

  hitsNewer: (file: string, found: number, known: number) =>
    new PluginError(
      'STORE_NEWER',
      `The hits in ${file} have format version ${found}, and this release reads up to version ${known}. ${LEFT_ALONE} Upgrade core-library-webpack-plugin.`,
    ),

  hitsUnwritable: (location: string, cause: unknown) =>
    new PluginError(
      'STORE_UNWRITABLE',
      `What collect() needs cannot be saved in ${location}: ${describeCause(cause)}. What was there is intact. ${hintFor(cause)}, or set "storeDir".`,
    ),
};
