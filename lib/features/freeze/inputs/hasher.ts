/**
 * An *input* is one thing that shaped the frozen bundles: a file, a setting, where a request leads.
 * The same probe measures each when they are frozen and in every later build.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { FileHashes, GONE } from '../../../bundler/webpack/config/file-hashes';
import { readGlobals } from '../../../bundler/webpack/config/globals';
import type { Config } from '../../../shared/options/types';
import type { InputKind, ModuleRequest } from '../store/types';
import type { Finder } from './finder';
import type { PortablePaths } from './portable-paths';
import { RuleFingerprints } from './rule-fingerprints';

/** The value of a global that no frozen module used. */
export const UNUSED = 'unused';

export interface HasherContext {
  config: Config;
  settings: ReadonlyMap<string, string>;
  places: PortablePaths;
  find: Finder;
}

export const requestSubject = ({ issuer, request, category, layer }: ModuleRequest): string =>
  JSON.stringify([request, issuer, category, layer ?? '']);

export function parseRequestSubject(subject: string): ModuleRequest {
  const [request = '', issuer = '', category = '', layer] = JSON.parse(subject) as string[];
  return { request, issuer, category, layer: layer || undefined };
}

export class InputHasher {
  readonly disk = new FileHashes();
  readonly globals: Map<string, string>;
  private readonly recipes: RuleFingerprints;

  constructor(
    private readonly compilation: Compilation,
    private readonly around: HasherContext,
  ) {
    this.recipes = new RuleFingerprints(compilation, { ...around, disk: this.disk });
    this.globals = readGlobals(compilation);
  }

  measure(kind: InputKind, subject: string): string | Promise<string> {
    const { settings, places } = this.around;
    if (kind === 'link' || kind === 'setting') return settings.get(subject) ?? GONE;
    if (kind === 'global') return this.globals.get(subject) ?? GONE;
    if (kind === 'request') return this.follow(parseRequestSubject(subject));

    const [portable = '', query = '', layer, category, importer] =
      kind === 'rules' ? subject.split('\n') : [subject];
    const file = places.absolute(portable);
    if (file === undefined) return GONE;
    if (kind === 'rules') {
      const issuer = importer && places.absolute(importer);
      return this.recipes.of(file, { query, layer, category, issuer });
    }
    if (kind !== 'stem') return this.disk[kind](file);
    const { extensions = [], byDependency } = this.compilation.options.resolve;
    const forScripts = byDependency?.commonjs?.extensions ?? ['...'];
    const all = forScripts.flatMap((each) => (each === '...' ? extensions : each));
    return this.disk.stem(path.normalize(file), [...new Set([...all, ...extensions])]);
  }

  private async follow(address: ModuleRequest): Promise<string> {
    const { find, places } = this.around;
    const { module } = await find(address, places);
    return module ? places.nameOf(module) : 'nothing';
  }
}
