/** Chooses the files of a compilation that can have patches. */
import type { Compilation } from 'webpack';
import { compareText } from '../../shared/compare';
import { groupBy } from '../../shared/maps';
import { isScriptOrSheet } from '../../shared/names/file-types';
import { patchName, templateOf, type HashedName } from '../../shared/names/hashes';
import type { PatchedFile } from './make';

export const LIMIT_IN_MEGABYTES = 32;
const LONGEST_FILE_NAME = 255;

export type Exclusion = 'unhashed' | 'ambiguous' | 'large' | 'long-name';

export interface ChosenFiles {
  /** Every file with a hash in its name, of whatever type. */
  hashed: HashedName[];
  patchedFiles: PatchedFile[];
  excluded: [Exclusion, string][];
}

/** The files must have their final names. */
export function chooseFiles(compilation: Compilation): ChosenFiles {
  const assets = compilation
    .getAssets()
    .filter(({ info }) => !info.hotModuleReplacement && !info.development)
    .toSorted((a, b) => compareText(a.name, b.name))
    .map(({ name, source, info }) => {
      const hashes = [info.contenthash, info.chunkhash, info.fullhash, info.modulehash];
      return {
        name,
        source,
        template: templateOf(
          name,
          hashes.flatMap((each) => each ?? []),
        ),
      };
    });
  const hashed = assets.flatMap(({ name, template }) => (template ? { name, template } : []));
  const namesByTemplate = groupBy(hashed.map(({ name, template }) => [template, name]));

  const chosen: ChosenFiles = { hashed, patchedFiles: [], excluded: [] };
  const exclude = (why: Exclusion, name: string): unknown => chosen.excluded.push([why, name]);
  for (const { name, source, template } of assets) {
    if (!isScriptOrSheet(name)) continue;
    if (!template) exclude('unhashed', name);
    else if (namesByTemplate.get(template)?.length !== 1) exclude('ambiguous', name);
    else if (source.size() > LIMIT_IN_MEGABYTES * 1e6) exclude('large', name);
    else if (isTooLong(name)) exclude('long-name', name);
    else chosen.patchedFiles.push({ name, template, content: source.buffer() });
  }
  return chosen;
}

const isTooLong = (name: string): boolean =>
  Buffer.byteLength(patchName(name, '0'.repeat(64)).replace(/.*\//s, '')) > LONGEST_FILE_NAME;
