/** Lists the paths in a frozen index, so that each can be checked before any is used. */
import path from 'node:path';
import { packageFolderOf } from '../../../bundler/webpack/graph/location';
import { isLocator } from '../../../bundler/webpack/graph/pnp';
import { labelIn } from '../../../shared/names/key-grammar';
import { hasParentStep } from '../../../shared/names/module-keys';
import { parseRequestSubject } from '../inputs/hasher';
import { filesIn } from './format';
import type { ProjectBounds } from './project-bounds';
import type { FrozenIndex, InputKind, ModuleRequest } from './types';

/** The strings that become the name of an emitted file, or a part of such a name. */
export const outputNamesIn = (frozen: FrozenIndex): string[] => [
  ...filesIn(frozen).map(({ name }) => name),
  ...frozen.bundles.map(({ chunkId }) => String(chunkId)),
  ...frozen.modules
    .flatMap(({ blocks = [] }) => blocks)
    .flatMap(({ options }) => (options as { name?: string }).name || []),
];

/** The first path or request that leads outside the project. */
export function findOutsidePath(
  { packages, modules, externalDependencies, sheets, inputs }: FrozenIndex,
  context: string,
  bounds: Pick<ProjectBounds, 'root' | 'has'>,
): string | undefined {
  /**
   * A package may be installed anywhere. Assume the folder from which the fewest `..` leave the
   * project.
   */
  const installed = (portable: string): string => path.join(bounds.root, 'node_modules', portable);
  const absolute = (portable: string): string =>
    portable.startsWith('.') ? path.resolve(context, portable) : installed(portable);

  const isPortable = (portable: string): boolean => {
    if (portable.includes('\0') || isRooted(portable)) return false;
    if (portable.startsWith('.')) return bounds.has(absolute(portable.replaceAll('\\', '/')));
    return labelIn(portable) !== '' && !hasParentStep(portable);
  };
  const isRequest = (request: string, issuer: string): boolean =>
    request.startsWith('data:') ||
    request.split('!').every((part) => {
      // webpack treats `\0` as an escape. Its resolver also tries a `#` as part of the file's name.
      const file = part.replaceAll(/\0[?#]/g, '_').replace(/\?.*/s, '');
      if (file.includes('\0') || /^(file:|\w:[\\/]|\\)/i.test(file)) return false;
      return [file, file.replace(/#.*/s, '')].every((each) =>
        /^[./]/.test(each)
          ? bounds.has(path.resolve(path.dirname(absolute(issuer)), each.replaceAll('\\', '/')))
          : !hasParentStep(each),
      );
    });
  const outsidePathsOf = ({ issuer, path: file, request }: ModuleRequest): string[] => {
    const paths = [issuer, file ?? issuer].filter((each) => !isPortable(each));
    // After a path, the request is its query.
    const isSafe = file === undefined ? isRequest(request, issuer) : isQuery(request);
    return isSafe ? paths : [...paths, request];
  };

  const addresses = [
    ...[...modules, ...externalDependencies].flatMap(({ address }) => address ?? []),
    ...inputs.flatMap(([kind, subject]) =>
      kind === 'request' ? parseRequestSubject(subject) : [],
    ),
  ];
  const files = [
    ...[...modules, ...sheets].map((each) => each.path),
    ...inputs.flatMap(([kind, subject]) =>
      ['link', 'setting', 'global', 'request'].includes(kind) || isPackageJsonAbove(kind, subject)
        ? []
        : subject.replace(kind === 'rules' ? /\n.*/s : /$/, ''),
    ),
  ];
  const isPackageFolder = (folder: string): boolean => {
    // A Yarn PnP locator is only looked up among the installed packages, and never used as a path.
    if (isLocator(folder)) return true;
    const place = path.resolve(context, folder);
    return !folder.includes('\0') && packageFolderOf(place, context) === place && bounds.has(place);
  };
  return [
    ...packages.map(({ folder }) => folder).filter((folder) => !isPackageFolder(folder)),
    ...files.filter((file) => !isPortable(file)),
    ...addresses.flatMap(outsidePathsOf),
  ][0];
}

/** webpack reads the nearest package.json, even if that is above the project. */
const isPackageJsonAbove = (kind: InputKind, subject: string): boolean =>
  kind === 'package' && /^(\.\.\/)+package\.json$/.test(subject);

const isRooted = (file: string): boolean => /^([\\/]|\w:)/.test(file);

const isQuery = (text: string): boolean =>
  /^(\?[^!]*)?$/.test(text) || (/^#[^!]*$/.test(text) && !hasParentStep(text));
