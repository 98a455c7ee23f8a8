import path from 'node:path';
import { shortHash } from '../bundler/webpack/chunks/ids';
import { createManifest } from '../bundler/webpack/output/manifest';
import { LAST } from '../bundler/webpack/stages';
import { pluginErrors } from '../shared/errors';
import type { Manifest } from '../shared/manifest';
import type { Build } from './build';
import { reportErrors } from './errors';
import type { Chunks } from './types';

/**
 * Emits the manifest, and emits it again if another plugin changes the files later. Returns the
 * manifest even with `manifest: false`.
 */
export function emitManifest(
  build: Build,
  { bundles, templates }: Pick<Chunks, 'bundles'> & Partial<Chunks>,
): Manifest {
  const { compilation, hooks, config, policy } = build;
  const hasVersions = policy.isProduction && browserManifestName(build) !== undefined;
  const create = (): Manifest =>
    hooks.manifest.call(createManifest(compilation, bundles, hasVersions));
  const manifest = create();
  if (!config.manifest) return manifest;

  const browserManifest = bundles.length > 0 && templates?.mayRecover && templates.manifest;
  const isCopy = browserManifest && browserManifest !== path.posix.normalize(config.manifest);
  const files = isCopy ? [config.manifest, browserManifest] : [config.manifest];
  let emitted: string[] = [];
  let json = serializeManifest(manifest);
  const emit = (file: string): boolean | undefined =>
    reportErrors(compilation, () => {
      if (compilation.getAsset(file)) throw pluginErrors.assetClash(file, 'manifest');
      compilation.emitAsset(file, new compilation.compiler.webpack.sources.RawSource(json));
      return true;
    });
  emitted = files.filter(emit);

  hooks.checkAssets.tap(LAST, () => {
    const latest = serializeManifest(create());
    if (latest === json && emitted.every((file) => compilation.getAsset(file))) return;
    json = latest;
    for (const file of emitted) compilation.deleteAsset(file);
    emitted = emitted.filter(emit);
  });
  return manifest;
}

/**
 * The manifest that an entry fetches to find a bundle that its page does not link. It lies in the
 * bundles' `folder`, since a server that serves `js/` may not serve the folder above.
 *
 * Undefined if no page fetches the manifest, or if the manifest is outside `output.path`.
 */
export function browserManifestPath(build: Build, folder: string): string | undefined {
  const name = browserManifestName(build);
  const file = name && path.posix.normalize(name.replaceAll('\\', '/'));
  if (!file || /^(\.\.\/|\/|\w:)/.test(file)) return undefined;
  return file.startsWith(folder) ? file : folder + path.posix.basename(file);
}

/** If another config may overwrite the manifest, pages fetch a copy with a name of its own. */
function browserManifestName({
  config,
  compilerState: { sameManifestConfigs },
}: Build): string | undefined {
  const { manifest, build, onMissing } = config;
  if (!manifest || onMissing !== 'recover') return undefined;
  if (sameManifestConfigs.length === 0) return manifest;
  if (sameManifestConfigs.some((other) => other.config.build === build)) return undefined;
  return manifest.replace(/(\.json)?$/, `.${shortHash(build, 4)}$&`);
}

const serializeManifest = (manifest: Manifest): string => `${JSON.stringify(manifest, null, 2)}\n`;
