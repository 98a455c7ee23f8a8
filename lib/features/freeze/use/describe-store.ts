import { folderOf } from '../../../bundler/webpack/chunks/file-names';
import { OWN_QUEUE } from '../../../bundler/webpack/runtime/queue';
import type { FrozenInputs, FrozenMember } from '../../../pipeline/types';
import { digestOfFreezable } from '../../../plan/frozen/digest';
import { packageOf } from '../../../shared/names/package-names';
import type { BuildRecord } from '../../../state/types';
import { PortablePaths } from '../inputs/portable-paths';
import type { FrozenIndex } from '../store/types';

/**
 * What the pipeline and other features must know of a store. `toFreeze` is the record that a
 * rebuild would use.
 */
export function describeStore(
  frozen: FrozenIndex,
  toFreeze: BuildRecord | undefined,
  portablePaths: PortablePaths,
): Omit<FrozenInputs, 'status' | 'isStale'> {
  const sheets = frozen.bundles.filter(({ type }) => type === 'css');
  return {
    usesOwnQueue: frozen.bundles.every(
      ({ type, requirements }) => type !== 'js' || requirements.includes(OWN_QUEUE),
    ),
    sheetsByGroup: new Map(sheets.map((bundle) => [bundle.group, bundle.sheets])),
    sheetFolder: sheets[0] && folderOf(sheets[0].file.name),
    wasLearned: frozen.learned !== undefined,
    isBehindState: toFreeze !== undefined && digestOfFreezable(toFreeze) !== frozen.learned,
    listMembers: () => listMembers(frozen, portablePaths),
  };
}

function listMembers(frozen: FrozenIndex, portablePaths: PortablePaths): FrozenMember[] {
  const packages = new Map(frozen.packages.map((each) => [each.label, each]));
  const groupsByBundle = new Map(frozen.bundles.map(({ name, group }) => [name, group]));
  return frozen.modules.flatMap(({ key, path, bundle, size, gzipBytes, edges, pruned = [] }) => {
    if (!bundle) return [];
    const kept = edges.filter((edge) => !edge.isIdle && edge.kind !== 'lazy');
    return {
      key,
      path: portablePaths.absolute(path) ?? path,
      packageLabel: packageOf(key, { packages }),
      bundle,
      group: groupsByBundle.get(bundle) ?? '',
      size: { source: size, compressed: gzipBytes ?? size },
      imports: [...pruned, ...kept.map(({ to }) => to)],
      omittedImports: pruned,
    };
  });
}
