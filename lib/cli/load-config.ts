/** Loads a webpack config file, in any language that webpack-cli 5, 6 or 7 reads. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { extensions, jsVariants } from 'interpret';
import { prepare } from 'rechoir';
import { describeCause, PluginError, pluginErrors } from '../shared/errors';

export interface LoadOptions {
  /** The project's. */
  folder: string;
  /** Whether to look for a loader of the file's language. */
  mayRegister: boolean;
}

/** The package and its function, by the file's ending. */
const PARSERS = new Map<string, [string, string]>([
  ['.json5', ['json5', 'parse']],
  ['.toml', ['toml', 'parse']],
  ['.yaml', ['js-yaml', 'load']],
  ['.yml', ['js-yaml', 'load']],
]);
const READ_BY_TSX = ['.ts', '.tsx', '.cts', '.mts', '.jsx'];

/** Its default export. A file that exports nothing is an empty config. */
export async function loadConfigFile(url: string, loading: LoadOptions): Promise<unknown> {
  const file = fileURLToPath(url);
  const parser = PARSERS.get(endingOf(file));
  let { exported } = parser ? await parse(file, ...parser) : await load(url, loading);
  // Compiled code that is imported has its default export inside another.
  while (typeof exported === 'object' && exported && 'default' in exported)
    exported = exported.default;
  return exported || {};
}

const endingOf = (file: string): string => path.extname(file).toLowerCase();

async function parse(file: string, name: string, method: string): Promise<{ exported: unknown }> {
  type Parser = Record<string, (text: string) => unknown>;
  let main: string;
  try {
    main = createRequire(file).resolve(name);
  } catch {
    throw pluginErrors.configLacksParser(file, name);
  }
  const parser = (await import(pathToFileURL(main).href)) as { default?: Parser };
  const text = fs.readFileSync(file, 'utf8');
  return { exported: (parser.default ?? (parser as Parser))[method]?.(text) };
}

/** Tries both of Node's ways. Some files load either way and differ, so the order is webpack-cli's. */
async function load(
  url: string,
  { folder, mayRegister }: LoadOptions,
): Promise<{ exported: unknown }> {
  const file = fileURLToPath(url);
  let lacking: string[] = [];
  const byImport = (): Promise<unknown> => import(url);
  const byRequire = (): unknown => {
    if (mayRegister) lacking = registerLoader(file);
    return createRequire(file)(file);
  };
  const errors: unknown[] = [];
  for (const way of importsFirst(folder) ? [byImport, byRequire] : [byRequire, byImport]) {
    try {
      return { exported: await way() };
    } catch (error) {
      if (error instanceof PluginError) throw error;
      errors.push(error);
    }
  }
  const failure = errors.find((error) => !isWrongWay(error));
  if (lacking.length > 0 && !failure) throw pluginErrors.configLacksLoader(file, lacking);
  const causes = new Set((failure ? [failure] : errors).map(describeCause));
  throw pluginErrors.configFailed(file, [...causes].join('\n'));
}

/** Whether the error may only mean that the file is not for this way of loading. */
function isWrongWay(error: unknown): boolean {
  const { name, code, message } = Object(error) as NodeJS.ErrnoException;
  return (
    name === 'SyntaxError' ||
    /^ERR_(REQUIRE_|UNKNOWN_FILE_EXTENSION|IMPORT_A|UNSUPPORTED_)/.test(String(code)) ||
    /is not defined in ES module scope/.test(message)
  );
}

function importsFirst(folder: string): boolean {
  if (process.env.WEBPACK_CLI_FORCE_LOAD_ESM_CONFIG) return true;
  try {
    const load = createRequire(path.join(folder, 'package.json'));
    return parseInt((load('webpack-cli/package.json') as { version: string }).version) >= 7;
  } catch {
    return false;
  }
}

/** Returns the packages that could read the file, if none is installed. Node may manage alone. */
function registerLoader(file: string): string[] {
  const ending = endingOf(file);
  const lacking: string[] = [];
  const isVariant = Object.keys(jsVariants).some((each) => file.endsWith(each));
  if (ending === '.cts' || (isVariant && ending !== '.mjs' && ending !== '.cjs')) {
    try {
      prepare(extensions, file, path.dirname(file));
      return [];
    } catch (error) {
      const { failures = [] } = error as { failures?: { moduleName: string }[] };
      lacking.push(...failures.map(({ moduleName }) => moduleName.replace(/(?<!^@\w+)\/.*/, '')));
    }
  }
  if (!READ_BY_TSX.includes(ending)) return lacking;
  try {
    // rechoir cannot find this entry, which only the package's `exports` has.
    createRequire(file)('tsx/cjs');
    return [];
  } catch {
    return ['tsx', ...lacking];
  }
}
