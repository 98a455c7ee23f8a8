import { realpath } from 'node:fs/promises';
import path from 'node:path';
import type { Compilation, Module, NormalModule } from 'webpack';
import { toSlashes } from '../../../shared/slashes';
import { untrimmedIdentifier } from '../internals/contexts';
import { isSheet, resourceOf } from '../internals/mini-css';
import { contextModeOf } from '../internals/modules';
import { isStub } from '../internals/stub-module';

export interface Location {
  /** Absolute. A folder, for a `require.context`. */
  path: string;
  /** The query and fragment, with the leading `?` or `#`. */
  query: string;
}

export function isNormal(module: Module): module is NormalModule {
  return 'loaders' in module && 'resource' in module;
}

export const isScript = ({ type }: Module): boolean => /^(javascript|json)/.test(type);

/** Where a module's source is. Undefined for externals, data URLs and other generated modules. */
export function locate(module: Module): Location | undefined {
  if (isStub(module)) return { path: module.file, query: module.frozen.query ?? '' };
  if (isNormal(module) || isSheet(module)) {
    const resource = isSheet(module) ? resourceOf(module) : module.resource;
    // webpack puts `\0` before a `?` or `#` that is part of a file's name.
    const [, file = '', query = ''] = /^((?:\0.|[^?#\0])*)(.*)$/s.exec(resource) ?? [];
    return path.isAbsolute(file) ? { path: file.replaceAll('\0', ''), query } : undefined;
  }
  const folder = contextModeOf(module) && module.context;
  if (!folder || !module.identifier().startsWith(folder)) return undefined;
  return { path: folder, query: untrimmedIdentifier(module).slice(folder.length) };
}

const PACKAGE_FOLDER = /^.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/.@][^\\/]*(?=[\\/]|$)/s;

/** The folder of the installed package that holds `file`, unless the site itself is in it. */
export function packageFolderOf(file: string, context: string): string | undefined {
  const folder = PACKAGE_FOLDER.exec(file)?.[0];
  return folder === undefined || folder === PACKAGE_FOLDER.exec(context)?.[0] ? undefined : folder;
}

/** Resolves symlinks. webpack's resolver does so only for files, and pnpm links every package. */
export async function realFolder(folder: string, { options }: Compilation): Promise<string> {
  return options.resolve.symlinks === false ? folder : realpath(folder).catch(() => folder);
}

/** The package folder of each module. The site's own modules have none. */
export type FoldersByModule = Map<Module, string | undefined>;

export function foldersOfModules({ modules, compiler }: Compilation): FoldersByModule {
  const folderOf = (module: Module): string | undefined =>
    packageFolderOf(locate(module)?.path ?? '', compiler.context);
  return new Map([...modules].map((module) => [module, folderOf(module)]));
}

/** The folders of the site's other packages, as in a workspace, or the symlinks to them. */
export function linkedFolders({ modules, compiler: { context } }: Compilation): string[] {
  const roots = [...modules]
    .filter(isNormal)
    .filter(({ resource }) => !packageFolderOf(resource, context))
    .flatMap(({ resourceResolveData }) => resourceResolveData?.descriptionFileRoot ?? []);
  return [...new Set(roots)].filter((root) => root !== context).sort();
}

/** The name under which a package folder is installed. */
export const folderName = (folder: string): string =>
  toSlashes(folder).replace(/^.*\/node_modules\//s, '');
