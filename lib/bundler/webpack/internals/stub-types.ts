/**
 * What webpack must know about a module to compile its importers. The store saves these objects as
 * they are, so renaming a field changes the store's format.
 */

export interface StubDescription {
  key: string;
  query?: string;
  type: string;
  layer?: string;
  size: number;
  contextMode?: string;
  /** The side effects of importing the module. */
  effects: Effects;
  isFlaggedPure?: boolean;
  meta: Record<string, unknown>;
  info: Record<string, unknown>;
  /** The result of `getExportsType` for a non-strict importer, and for a strict one. */
  exportsTypes: [string, string];
  exports: FrozenExport[];
  /** Set if the module may have unknown exports: the names that it is known not to export. */
  othersBut?: string[];
  edges: Edge[];
  blocks?: FrozenBlock[];
}

export type Effects = 'none' | 'styles' | 'some';

export interface FrozenExport {
  name: string;
  isPure?: boolean;
  /** A small constant, which importers inline. */
  constant?: { kind: string; literal: string };
  parts?: FrozenExport[];
}

/** An import in a frozen module. */
export interface Edge {
  to: string;
  kind: 'static' | 'required' | 'lazy' | 'weak';
  /** The position of a static import's statement. */
  order?: number;
  /** The index of a lazy import's block. */
  block?: number;
  paths: string[];
  /** Set if tree shaking drops the import unless one of these exports of the importer is used. */
  when?: string[];
  stylesOnly?: boolean;
  /** Set if the importer re-exports the first of `paths` under this name. */
  as?: string;
  /** The import is not in the frozen code. It only tells webpack where an export comes from. */
  isIdle?: boolean;
}

export interface FrozenBlock {
  parent?: number;
  options: object;
  request?: string;
}
