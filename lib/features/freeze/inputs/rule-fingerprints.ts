/**
 * Hashes what the config's rules do to one file, so that a rule for other files makes nothing
 * stale.
 */
import path from 'node:path';
import type { Compilation } from 'webpack';
import type { FileHashes } from '../../../bundler/webpack/config/file-hashes';
import { configFilesOf } from '../../../bundler/webpack/config/tool-configs';
import { describeOnce } from '../../../bundler/webpack/config/values';
import { packageFolderOf } from '../../../bundler/webpack/graph/location';
import { matchRules } from '../../../bundler/webpack/internals/config';
import { markFor, rulesOf } from '../../../shared/options/rules';
import type { Config } from '../../../shared/options/types';
import { hashOf } from '../../../shared/text-hash';
import type { PortablePaths } from './portable-paths';

interface LoaderUse {
  loader: string;
  options?: unknown;
}

/** What a rule can match besides the module's file. */
export interface RuleQuery {
  query: string;
  /** The layer of the importer. */
  layer?: string;
  /** The kind of import, such as `commonjs` or `url`. */
  category?: string;
  /** Absolute, or empty for an entry. The default is the file itself. */
  issuer?: string;
}

interface RuleEffect {
  type: string;
  value?: unknown;
}

export function ruleEffectsOn(
  file: string,
  { query, layer = '', category = 'esm', issuer = file }: RuleQuery,
  compilation: Compilation,
  disk: FileHashes,
): RuleEffect[] {
  const { compiler } = compilation;
  const folder = packageFolderOf(file, compiler.context) ?? compiler.context;
  return matchRules(compilation, {
    resource: file,
    realResource: file,
    resourceQuery: query,
    resourceFragment: '',
    dependency: category,
    descriptionData: disk.manifest(path.join(folder, 'package.json')) as never,
    issuer,
    issuerLayer: layer,
    compiler: compiler.name,
    mimetype: '',
  });
}

export class RuleFingerprints {
  private readonly versionsByLoader = new Map<string, Promise<string>>();
  private readonly hashesByText = new Map<string, string>();

  constructor(
    private readonly compilation: Compilation,
    private readonly context: { config: Config; portablePaths: PortablePaths; disk: FileHashes },
  ) {}

  async of(file: string, subject: RuleQuery): Promise<string> {
    const { config, portablePaths, disk } = this.context;
    const { context } = portablePaths;
    const { query } = subject;
    const effects = ruleEffectsOn(file, subject, this.compilation, disk);

    const packageName = portablePaths.keys.packageOf(file)?.name;
    const lines = [JSON.stringify(markFor({ path: file, query, packageName }, rulesOf(config)))];
    for (const { type, value } of effects) {
      if (!type.startsWith('use')) lines.push(`${type} ${describeOnce(value, context)}`);
      else {
        const { loader, options } = value as LoaderUse;
        lines.push(`${type} ${await this.versionOf(loader)} ${describeOnce(options, context)}`);
      }
    }
    const text = lines.join('\n');
    if (!this.hashesByText.has(text)) this.hashesByText.set(text, hashOf(text));
    return this.hashesByText.get(text) ?? '';
  }

  private versionOf(request: string): Promise<string> {
    const { portablePaths, disk } = this.context;
    const [name = '', query = ''] = request.split(/\?(.*)/s);
    const find = async (): Promise<string> => {
      const resolver = this.compilation.resolverFactory.get('loader');
      const file = await new Promise<string | false | undefined>((resolve) => {
        resolver.resolve({}, portablePaths.context, name, {}, (_error, result) => resolve(result));
      });
      const folder = file && packageFolderOf(file, portablePaths.context);
      const manifest = folder ? disk.manifest(path.join(folder, 'package.json')) : undefined;
      const identity = manifest ? [manifest.name, manifest.version] : [file && disk.file(file)];
      const configs = configFilesOf(String(manifest?.name), portablePaths.context, disk);
      return JSON.stringify([...identity, query, ...configs]);
    };
    if (!this.versionsByLoader.has(request)) this.versionsByLoader.set(request, find());
    return this.versionsByLoader.get(request) as Promise<string>;
  }
}
