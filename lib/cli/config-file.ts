/** Finds and loads a webpack config file, in any language that webpack-cli reads. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { extensions, jsVariants } from 'interpret';
import { prepare } from 'rechoir';
import { describeCause, Problem, problems } from '../problems';

const STEMS = ['webpack.config', '.webpack/webpack.config', '.webpack/webpackfile'];
const NATIVE = ['.js', '.mjs', '.cjs'];

function configFileIn(folder: string): string | undefined {
  const endings = new Set([...NATIVE, '.ts', '.cts', '.mts', ...Object.keys(extensions)]);
  return STEMS.flatMap((stem) =>
    [...endings].map((ending) => path.join(folder, stem + ending)),
  ).find((each) => fs.existsSync(each));
}

export const hasConfigFile = (folder: string): boolean => configFileIn(folder) !== undefined;

export function findConfigFile(folder: string): string {
  const file = configFileIn(folder);
  if (!file) throw problems.noConfig(folder);
  return file;
}

/** Its default export. */
export async function loadConfigFile(file: string): Promise<unknown> {
  if (!fs.existsSync(file)) throw problems.configFailed(file, 'there is no such file');
  const lacking = registerLoader(file);
  let exported: unknown;
  try {
    exported = await requireOrImport(file);
  } catch (error) {
    if (error instanceof Problem) throw error;
    throw lacking
      ? problems.configLacksLoader(file, lacking)
      : problems.configFailed(file, describeCause(error));
  }
  // Compiled code that is imported has its default export inside another.
  while (typeof exported === 'object' && exported && 'default' in exported)
    exported = exported.default;
  return exported;
}

/** Returns the packages that could read the file, if none is installed. Node may manage alone. */
function registerLoader(file: string): string[] | undefined {
  const ending = path.extname(file);
  if (!Object.keys(jsVariants).some((each) => file.endsWith(each) && !NATIVE.includes(each))) {
    return ending === '.mts' ? ['tsx, with NODE_OPTIONS="--import tsx"'] : undefined;
  }
  try {
    prepare(extensions, file, path.dirname(file));
    return undefined;
  } catch (error) {
    const { failures = [] } = error as { failures?: { moduleName: string }[] };
    return failures.map(({ moduleName }) => moduleName.replace(/(?<!^@\w+)\/.*/, ''));
  }
}

async function requireOrImport(file: string): Promise<unknown> {
  try {
    return createRequire(file)(file);
  } catch (error) {
    const { code = '' } = error as NodeJS.ErrnoException;
    if (!/^ERR_REQUIRE_(ESM|ASYNC_MODULE|CYCLE_MODULE)$/.test(code)) throw error;
    return import(pathToFileURL(file).href);
  }
}
