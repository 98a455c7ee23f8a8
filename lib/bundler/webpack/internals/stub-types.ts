/** All that webpack must know of a module to compile its importers. A store of frozen bundles keeps these as they are. */

export interface StubDescription {
  key: string;
  query?: string;
  type: string;
  layer?: string;
  size: number;
  contextMode?: string;
  /** What importing it for its effects does. */
  effects: Effects;
  isFlaggedPure?: boolean;
  meta: Record<string, unknown>;
  info: Record<string, unknown>;
  /** How a lax importer, and a strict one, see its exports. */
  exportsTypes: [string, string];
  exports: FrozenExport[];
  /** Given if it may have further exports: the names that it is known not to have. */
  othersBut?: string[];
  edges: Edge[];
  blocks?: FrozenBlock[];
}

export type Effects = 'none' | 'styles' | 'some';

export interface FrozenExport {
  name: string;
  isPure?: boolean;
  /** A small constant, which importers copy. */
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
  /** Given if tree shaking drops it unless one of these exports of the importer is in use. */
  when?: string[];
  stylesOnly?: boolean;
  /** Given if the importer exports the first of `paths` again, under this name. */
  as?: string;
  /** Not in the frozen text. It only tells webpack where an export comes from. */
  isIdle?: boolean;
}

export interface FrozenBlock {
  parent?: number;
  options: object;
  request?: string;
}
