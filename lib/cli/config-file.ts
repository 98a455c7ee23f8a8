/** Finds a webpack config file where webpack-cli does. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { extensions } from 'interpret';
import { describeCause, pluginErrors } from '../shared/errors';

const STEMS = ['webpack.config', '.webpack/webpack.config', '.webpack/webpackfile'];
const COMMON = ['.js', '.mjs', '.cjs', '.ts', '.cts', '.mts'];
const ENDINGS = [...new Set([...COMMON, ...Object.keys(extensions)])];

function configFileIn(folder: string): string | undefined {
  const files = STEMS.flatMap((stem) => ENDINGS.map((ending) => path.join(folder, stem + ending)));
  return files.find((each) => fs.existsSync(each));
}

export const hasConfigFile = (folder: string): boolean => configFileIn(folder) !== undefined;

export function findConfigFile(folder: string): string {
  const file = configFileIn(folder);
  if (!file) throw pluginErrors.noConfig(folder);
  return file;
}

/**
 * The one URL of the config that `--config` or `extends` names. A path may lack its ending. In
 * `extends`, where `extender` is the URL of the config that has it, the name may be a package's.
 */
export function locateConfig(name: string, folder: string, extender?: string): string {
  const isUrl = name.startsWith('file://');
  let file: string;
  try {
    file = isUrl ? fileURLToPath(name) : path.resolve(folder, name);
  } catch (error) {
    throw pluginErrors.configFailed(name, describeCause(error));
  }
  const mayBePackage = extender !== undefined && !isUrl && !name.startsWith('.');
  const found = resolve(file, file) ?? (mayBePackage ? resolve(name, extender) : undefined);
  if (!found) throw pluginErrors.configFailed(file, 'there is no such file');
  // Each query is a module of its own.
  const { search = '', hash = '' } = isUrl ? new URL(name) : {};
  return pathToFileURL(found).href + search + hash;
}

function resolve(request: string, from: string): string | undefined {
  try {
    return createRequire(from).resolve(request);
  } catch {
    return undefined;
  }
}
