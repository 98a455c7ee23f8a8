import type { LoaderContext } from 'webpack';
import { moduleOfLoader } from './bundler/webpack/internals/modules';
import { addMark, parseMark, PLUGIN_PRESENT } from './bundler/webpack/marks';
import { pluginErrors } from './shared/errors';

type Context = LoaderContext<Record<string, unknown>>;
type LoaderResult = Parameters<Context['callback']>;

/** Marks the module for the plugin, and passes source, map and metadata through untouched. */
function loader(
  this: Context,
  source: Buffer,
  map?: LoaderResult[2],
  meta?: LoaderResult[3],
): void {
  const mark = parseMark(this.getOptions());
  if (!(PLUGIN_PRESENT in this)) this.emitWarning(pluginErrors.pluginMissing());
  const module = moduleOfLoader(this);
  if (module) addMark(module, mark);
  this.callback(null, source, map, meta);
}

// Decoding a binary file as text would damage it.
const definition: typeof loader = Object.assign(loader, { raw: true });

export = definition;
