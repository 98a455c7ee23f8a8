/** The marks that the loader sets, such as a module's group. Those of rules are in shared/options/rules.ts. */
import { validate } from 'schema-utils';
import type { Compiler, Module, NormalModule } from 'webpack';
import { pluginErrors } from '../../shared/errors';
import { checkMark } from '../../shared/options/check';
import { MARK_FIELDS } from '../../shared/options/rules';
import { markSchema } from '../../shared/options/schema';
import type { Mark } from '../../shared/options/types';
import { PLUGIN_NAME } from '../../shared/plugin-name';

/** The plugin sets this on the loader context. Registered, so two copies of the package agree. */
export const PLUGIN_PRESENT = Symbol.for('core-library-webpack-plugin');

export const LOADER_PATH = require.resolve('../../loader');

// webpack's filesystem cache keeps `buildInfo`, so a cached module keeps its mark.
export function readMark(module: Module): Mark | undefined {
  return module.buildInfo?.coreLibrary as Mark | undefined;
}

export function addMark(module: Module, mark: Mark): void {
  if (module.buildInfo) module.buildInfo.coreLibrary = { ...readMark(module), ...mark };
}

/**
 * Reads the mark from the options of a module's loaders. `readMark` misses it for extracted CSS:
 * mini-css-extract-plugin runs the later loaders on another module, which is never cached.
 */
export function markInLoaders({ loaders }: NormalModule): Mark {
  const marks = loaders
    .filter(({ loader }) => loader === LOADER_PATH)
    .map(({ options }) => {
      try {
        return parseMark(typeof options === 'string' ? parseQuery(options) : (options ?? {}));
      } catch {
        // The loader itself has reported it.
        return {};
      }
    });
  return Object.assign({}, ...marks.reverse()) as Mark;
}

type LoaderOptions = Record<string, unknown>;

const parseQuery = (query: string): LoaderOptions =>
  query.startsWith('{')
    ? (JSON.parse(query) as LoaderOptions)
    : Object.fromEntries(new URLSearchParams(query));

export function parseMark(options: LoaderOptions): Mark {
  const values = Object.fromEntries(
    Object.entries(options).flatMap(([field, value]) =>
      value === undefined ? [] : [[field, parseQueryValue(field, value)]],
    ),
  );
  validate(markSchema, values, { name: 'CoreLibraryPlugin.loader', baseDataPath: 'options' });

  const mark: Mark = values;
  if (Object.keys(mark).length === 0) throw pluginErrors.emptyMark(MARK_FIELDS);
  checkMark(mark, "the loader's options");
  return mark;
}

/** A query string has only strings, as in `?weight=2&minify=false`. */
function parseQueryValue(field: string, value: unknown): unknown {
  if (value === 'false') return false;
  if (field === 'minify' && value === 'true') return true;
  const isNumber = field === 'weight' && typeof value === 'string' && /^-?\d+(\.\d+)?$/.test(value);
  return isNumber ? Number(value) : value;
}

/** Without this, the loader warns that the plugin is missing. */
export function flagPluginPresent(compiler: Compiler): void {
  compiler.hooks.compilation.tap(PLUGIN_NAME, (compilation) => {
    const { loader } = compiler.webpack.NormalModule.getCompilationHooks(compilation);
    loader.tap(PLUGIN_NAME, (context) => void Object.assign(context, { [PLUGIN_PRESENT]: true }));
  });
}
