import { validate } from 'schema-utils';
import type { LoaderContext } from 'webpack';
import { addMark, PLUGIN_PRESENT } from './marks';
import { markSchema } from './options/schema';
import type { Mark } from './options/types';
import { isReservedGroup } from './plan/groups';
import { problems } from './problems';

type Context = LoaderContext<Record<string, unknown>>;
type Result = Parameters<Context['callback']>;

/** Marks the module for the plugin, and passes source, map and metadata through untouched. */
function loader(this: Context, source: Buffer, map?: Result[2], meta?: Result[3]): void {
  const mark = parseMark(this.getOptions());
  if (!(PLUGIN_PRESENT in this)) this.emitWarning(problems.pluginMissing());
  if (this._module) addMark(this._module, mark);
  this.callback(null, source, map, meta);
}

// Decoding a binary file as text would damage it.
loader.raw = true;

function parseMark(options: Record<string, unknown>): Mark {
  const given = Object.fromEntries(
    Object.entries(options).filter(([, value]) => value !== undefined),
  );
  // A query string has only text.
  if (given.group === 'false') given.group = false;
  if (typeof given.weight === 'string' && /^-?\d+(\.\d+)?$/.test(given.weight)) {
    given.weight = Number(given.weight);
  }
  validate(markSchema, given, { name: 'CoreLibraryPlugin.loader', baseDataPath: 'options' });

  const mark: Mark = given;
  if (Object.keys(mark).length === 0) throw problems.emptyMark();
  if (mark.group && isReservedGroup(mark.group)) {
    throw problems.reservedGroup(mark.group, "the loader's options");
  }
  return mark;
}

export = loader;
