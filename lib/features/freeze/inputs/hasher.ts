/**
 * An *input* is something that the frozen bundles depend on. It has a kind, such as `file` or
 * `setting`, and a subject, such as the file's path. The same hasher computes its value when the
 * bundles are frozen and in every later build.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import { FileHashes, MISSING } from '../../../bundler/webpack/config/file-hashes';
import { readGlobals } from '../../../bundler/webpack/config/globals';
import type { Config } from '../../../shared/options/types';
import type { InputKind, ModuleRequest } from '../store/types';
import type { ModuleFinder } from './module-finder';
import type { PortablePaths } from './portable-paths';
import { RuleFingerprints } from './rule-fingerprints';

/** The value of a global that no frozen module used. */
export const UNUSED = 'unused';

export interface HasherContext {
  config: Config;
  settings: ReadonlyMap<string, string>;
  portablePaths: PortablePaths;
  find: ModuleFinder;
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
  private readonly ruleFingerprints: RuleFingerprints;

  constructor(
    private readonly compilation: Compilation,
    private readonly context: HasherContext,
  ) {
    this.ruleFingerprints = new RuleFingerprints(compilation, { ...context, disk: this.disk });
    this.globals = readGlobals(compilation);
  }

  measure(kind: InputKind, subject: string): string | Promise<string> {
    const { settings, portablePaths } = this.context;
    if (kind === 'link' || kind === 'setting') return settings.get(subject) ?? MISSING;
    if (kind === 'global') return this.globals.get(subject) ?? MISSING;
    if (kind === 'request') return this.resolveRequest(parseRequestSubject(subject));

    const [portable = '', query = '', layer, category, importer] =
      kind === 'rules' ? subject.split('\n') : [subject];
    const file = portablePaths.absolute(portable);
    if (file === undefined) return MISSING;
    if (kind === 'rules') {
      const issuer = importer && portablePaths.absolute(importer);
      return this.ruleFingerprints.of(file, { query, layer, category, issuer });
    }
    if (kind !== 'stem') return this.disk[kind](file);
    const { extensions = [], byDependency } = this.compilation.options.resolve;
    const forScripts = byDependency?.commonjs?.extensions ?? ['...'];
    const all = forScripts.flatMap((each) => (each === '...' ? extensions : each));
    return this.disk.stem(path.normalize(file), [...new Set([...all, ...extensions])]);
  }

  private async resolveRequest(address: ModuleRequest): Promise<string> {
    const { find, portablePaths } = this.context;
    const { module } = await find(address, portablePaths);
    return module ? portablePaths.nameOf(module) : 'nothing';
  }
}
