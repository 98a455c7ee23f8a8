/** Config files that loaders and minimizers read by themselves, and do not report to webpack. */
import path from 'node:path';
import { upFrom } from '../../../shared/files/folders';
import { hashOf } from '../../../shared/text-hash';
import type { FileHashes } from './file-hashes';

const CONFIG_FILES = new Map([
  ['babel-loader', /^(babel\.config\.|\.babelrc)/],
  ['postcss-loader', /^(postcss\.config\.|\.postcssrc)/],
  ['swc-loader', /^\.swcrc$/],
  ['ts-loader', /^tsconfig(\..+)?\.json$/],
  ['esbuild-loader', /^tsconfig\.json$/],
]);

/**
 * The names and hashes of a loader's config files, from webpack's context up to the project root.
 */
export function configFilesOf(loader: string, context: string, disk: FileHashes): string[] {
  const pattern = CONFIG_FILES.get(loader);
  if (!pattern) return [];
  const folders = upFrom(context);
  const project = folders.findIndex((folder) => disk.manifest(path.join(folder, 'package.json')));
  return folders.slice(0, Math.max(project, 0) + 1).flatMap((folder) =>
    disk
      .names(folder)
      .filter((name) => pattern.test(name))
      .map((name) => `${name} ${disk.file(path.join(folder, name))}`),
  );
}

/** The config that the browserslist package would use. */
export function readBrowserslist(context: string, disk: FileHashes): unknown {
  const { BROWSERSLIST, BROWSERSLIST_CONFIG, BROWSERSLIST_ENV } = process.env;
  const inFile = (file: string): unknown => {
    if (path.basename(file) === 'package.json') return disk.manifest(file)?.browserslist;
    const content = disk.read(file);
    return content && hashOf(content);
  };
  if (BROWSERSLIST) return [BROWSERSLIST];
  const files = BROWSERSLIST_CONFIG
    ? [path.resolve(BROWSERSLIST_CONFIG)]
    : upFrom(context).flatMap((folder) =>
        ['browserslist', '.browserslistrc', 'package.json'].map((name) => path.join(folder, name)),
      );
  for (const file of files) {
    const list = inFile(file);
    if (list) return [list, BROWSERSLIST_ENV];
  }
  return [];
}
