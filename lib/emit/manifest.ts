import type { Chunk, Compilation } from 'webpack';
import type { Bundle } from '../apply/layout';
import { withDependencies } from '../plan/pages';
import { problems } from '../problems';
import { inLoadOrder, MANIFEST_VERSION, type Files, type Manifest } from './manifest-format';

const EXTENSIONS: Record<keyof Files, RegExp> = { js: /\.[cm]?js($|\?)/i, css: /\.css($|\?)/i };

/** Call it once files have their final names. */
export function emitManifest(compilation: Compilation, bundles: Bundle[], file: string): void {
  if (compilation.getAsset(file)) throw problems.manifestClash(file);
  const text = `${JSON.stringify(createManifest(compilation, bundles), null, 2)}\n`;
  compilation.emitAsset(file, new compilation.compiler.webpack.sources.RawSource(text));
}

export function filesOf(compilation: Compilation, chunks: Chunk[]): string[] {
  return chunks
    .flatMap((chunk) => [...chunk.files])
    .filter((file) => !compilation.getAsset(file)?.info.hotModuleReplacement);
}

function createManifest(compilation: Compilation, bundles: Bundle[]): Manifest {
  const listed = bundles.flatMap(({ name, group, chunk }) =>
    chunk ? [[name, { group, files: filesOf(compilation, [chunk]) }] as const] : [],
  );
  const bundleFiles = listed.flatMap(([, { files }]) => files);
  const entriesByName = new Map(
    [...compilation.entrypoints].map(([name, { chunks }]) => [
      name,
      {
        dependOn: compilation.entries.get(name)?.options.dependOn ?? [],
        files: filesOf(compilation, chunks),
      },
    ]),
  );

  const filesOfEntry = (name: string): Files => {
    const lists = withDependencies([name], entriesByName).map(({ files }) => files);
    const files = inLoadOrder(lists, bundleFiles);
    return {
      js: files.filter((file) => EXTENSIONS.js.test(file)),
      css: files.filter((file) => EXTENSIONS.css.test(file)),
    };
  };
  return {
    version: MANIFEST_VERSION,
    publicPath: publicPathOf(compilation),
    bundles: Object.fromEntries(listed),
    entries: Object.fromEntries(
      [...entriesByName.keys()].map((name) => [name, filesOfEntry(name)]),
    ),
  };
}

/** `auto` is worked out in the browser, so only the server knows the prefix. */
function publicPathOf(compilation: Compilation): string {
  const { publicPath } = compilation.outputOptions;
  if (!publicPath || publicPath === 'auto') return '';
  return compilation.getAssetPath(publicPath, { hash: compilation.hash });
}
