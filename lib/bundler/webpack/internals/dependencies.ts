/**
 * Reads webpack's dependencies. It exports few of their classes, so they are told apart by `type`.
 */
import type { Compilation, Dependency, Module } from 'webpack';
import type { Connection } from '../types';

export const isSideEffectImport = ({ type }: Dependency): boolean =>
  type === 'harmony side effect evaluation';

export const isReexport = ({ type }: Dependency): boolean =>
  type === 'harmony export imported specifier';

export const isStarReexport = (dependency: Dependency): boolean =>
  isReexport(dependency) && !(dependency as { name?: string }).name;

/** The position of an `import` or `export … from` statement in its module, if it is one. */
export function staticImportOrder(dependency: Dependency): number | undefined {
  const { type, sourceOrder } = dependency as Dependency & { sourceOrder?: number };
  return type.includes('harmony') || type === FROZEN_IMPORT ? sourceOrder : undefined;
}

export const FROZEN_IMPORT = 'frozen import';

/** The export that a named import takes. `null` for a side-effect import, otherwise undefined. */
export function namedImportOf(dependency: Dependency): string | null | undefined {
  if (isSideEffectImport(dependency)) return null;
  const { type, ids, namespaceObjectAsContext } = dependency as Dependency & {
    ids?: string[];
    namespaceObjectAsContext?: boolean;
  };
  const isNamed = isReexport(dependency) || type === 'harmony import specifier';
  return isNamed && !namespaceObjectAsContext ? ids?.[0] : undefined;
}

/** The importer's exports that need an import, if tree shaking drops the import along with them. */
export function usedByExports(
  { dependency, conditional, module }: Connection,
  { moduleGraph }: Compilation,
): string[] | undefined {
  const {
    usedByExports: users,
    names,
    type,
  } = dependency as Dependency & { usedByExports?: unknown; names?: string[] };
  if (!conditional) return undefined;
  if (typeof users === 'object') return [...(users as Set<string>)].sort();
  const isDroppable =
    type === 'cjs export require' && module.getSideEffectsConnectionState(moduleGraph) === false;
  return isDroppable ? names?.slice(0, 1) : undefined;
}

/** The variable behind each export that an ES module declares itself. */
export function localNamesOf({ dependencies }: Module): Map<string, string> {
  const own = dependencies.filter(({ type }) => type === 'harmony export specifier');
  return new Map(
    (own as unknown as Record<'name' | 'id', string>[]).map(({ name, id }) => [name, id]),
  );
}

/** A module's source without its import statements and the branches that webpack found dead. */
export function withConstantsFolded(module: Module, source: string): string {
  const edits = (module.presentationalDependencies ?? []).flatMap((dependency) => {
    const { expression, range } = dependency as { expression?: unknown; range?: unknown };
    if (typeof expression !== 'string' || !Array.isArray(range)) return [];
    const [start, end] = range as [number, number];
    return { expression, start, end };
  });
  let [code, position] = ['', 0];
  for (const { expression, start, end } of edits.sort((a, b) => a.start - b.start)) {
    if (start < position) continue;
    code += source.slice(position, start) + expression;
    position = end;
  }
  return code + source.slice(position);
}

export const requestOf = (dependency: Dependency): string | undefined =>
  (dependency as { request?: string }).request;

/** The attributes of `import x from 'y' with { type: 'json' }`, and a context request's options. */
export function requestDetailsOf(dependency: Dependency | null | undefined): {
  attributes?: object;
  context?: { request?: string };
} {
  const { attributes, assertions, options } = { ...dependency } as Record<
    string,
    object | undefined
  >;
  return {
    attributes: attributes ?? assertions,
    context: options && 'regExp' in options ? (options as { request?: string }) : undefined,
  };
}

/** Checks that each `import` statement has a side-effect dependency with a `sourceOrder`. */
export function probeStaticImports({ modules }: Compilation): boolean {
  let hasImports = false;
  for (const { dependencies } of modules) {
    for (const dependency of dependencies) {
      const { sourceOrder, category } = dependency as Dependency & { sourceOrder?: unknown };
      const hasOrder = typeof sourceOrder === 'number';
      if (isSideEffectImport(dependency)) return hasOrder;
      hasImports ||= hasOrder && category === 'esm' && dependency.type !== FROZEN_IMPORT;
    }
  }
  return !hasImports;
}
