/** The names that DefinePlugin and ProvidePlugin replace in source code. */
import type { Compilation, Module } from 'webpack';
import { hashOf } from '../../../shared/text-hash';
import { definitionsIn, definitionsUsedBy } from '../internals/config';
import { describeValue } from './values';

/** Each name with a hash of its value, since the value may be a secret. */
export function readGlobals(compilation: Compilation): Map<string, string> {
  const { options, compiler } = compilation;
  const describe = (value: unknown): string => hashOf(describeValue(value, compiler.context));
  const values = new Map<string, string>();
  for (const [name, version] of definitionsIn(compilation)) {
    values.set(`DefinePlugin ${name}`, describe(version));
  }
  for (const plugin of options.plugins) {
    if (!(plugin instanceof compiler.webpack.ProvidePlugin)) continue;
    for (const [name, request] of Object.entries(plugin.definitions)) {
      values.set(`ProvidePlugin ${name}`, describe(request));
    }
  }
  return values;
}

/** The defined names that webpack found in a module. */
export const globalsUsedBy = (module: Module): string[] =>
  definitionsUsedBy(module).map((name) => `DefinePlugin ${name}`);

/** Returns a test of whether a source may use the global `name`. The test does not parse. */
export function createUsageTest(name: string): (source: string) => boolean {
  const parts = name.replace(/^\w+ (typeof )?/, '').split('.');
  const words = parts.map(
    (part) => new RegExp(`(?<![\\w$])${part.replace(/[^\w]/g, '\\$&')}(?![\\w$])`),
  );
  return (source) => words.every((word) => word.test(source));
}
