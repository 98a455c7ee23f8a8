import path from 'node:path';
import type { Compilation } from 'webpack';
import { byFirst } from '../../../shared/compare';
import { escapeRegExp } from '../../../shared/regexp';
import { Keys } from '../graph/keys';
import { loaderOptionsIn } from '../internals/config';

/** Options that affect how the work is done, and not its result. */
const IRRELEVANT = /^(parallel|threads|cache|cacheDirectory|logger|nameCache|_.*)$/;
const MAX_DEPTH = 8;

/** Serializes a config value to a string that is the same on every machine. */
export function describeValue(root: unknown, context: string): string {
  const keys = new Keys(context, new Map());
  const withoutContext = (text: string): string =>
    text.replaceAll(context, '.').replaceAll(escapeRegExp(context), '.');

  const describe = (value: unknown, parents: unknown[]): unknown => {
    if (typeof value === 'string') {
      const isPath = path.isAbsolute(value) && isLocalPath(value, context);
      return isPath ? keys.portable(value) : withoutContext(value);
    }
    if (typeof value === 'function') return String(value).replace(/\s+/g, ' ');
    if (typeof value !== 'object' || value === null) {
      return typeof value === 'bigint' ? String(value) : value;
    }
    if ('exec' in value) return withoutContext((value as RegExp).toString().replaceAll('\\/', '/'));
    if (parents.includes(value) || parents.length > MAX_DEPTH) return '…';
    const inner = (each: unknown): unknown => describe(each, [...parents, value]);
    if (Symbol.iterator in value) return [...(value as Iterable<unknown>)].map(inner);
    const fields = Object.entries(value as Record<string, unknown>)
      .filter(([name]) => !IRRELEVANT.test(name))
      .sort(byFirst);
    // A whole compiler, such as Sass, may be given as an option.
    return Object.fromEntries(
      fields.map(([name, each]) => [name, name === 'implementation' ? nameOf(each) : inner(each)]),
    );
  };
  return JSON.stringify(describe(root, [])) ?? 'unset';
}

/** Tells a file's path from a URL such as `/static/`. */
function isLocalPath(file: string, context: string): boolean {
  const top = (each: string): string | undefined => each.split(/[\\/]/).filter(Boolean)[0];
  return file.includes('node_modules') || top(file) === top(context);
}

function nameOf(implementation: unknown): unknown {
  if (Array.isArray(implementation)) return implementation.map(nameOf);
  const { name, info } = { ...(implementation as object) } as Record<string, unknown>;
  return typeof implementation === 'function' ? implementation.name : (name ?? info);
}

/** Loaders may change their options as they run, so each is serialized when first seen. */
const descriptions = new WeakMap<object, string>();

export function describeOnce(value: unknown, context: string): string {
  if (typeof value !== 'object' || value === null) return describeValue(value, context);
  if (!descriptions.has(value)) descriptions.set(value, describeValue(value, context));
  return descriptions.get(value) ?? '';
}

/** Call it before any loader has run. */
export function describeLoaderOptions(compilation: Compilation): void {
  for (const options of loaderOptionsIn(compilation)) {
    describeOnce(options, compilation.compiler.context);
  }
}
