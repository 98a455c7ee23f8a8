import path from 'node:path';
import type { Chunk, Compilation, sources } from 'webpack';
import { withoutQuery } from '../../../shared/names/hashes';
import { filesOf } from '../output/chunk-files';

/**
 * Finds an HTML file, not yet in `seen`, that links a bundle but no entry that uses the bundle. The
 * page has its entry inlined, or its template links only the first of the entry's files.
 */
export function findPageWithoutEntry(
  compilation: Compilation,
  bundles: Chunk[],
  seen: WeakSet<sources.Source>,
): string | undefined {
  for (const [page, source] of Object.entries(compilation.assets)) {
    if (!/\.(x?html?|php|twig|erb|njk|jinja2?)$/.test(page) || seen.has(source)) continue;
    seen.add(source);
    const scripts = [...String(source.source()).matchAll(/<script([^>]*)>[^]*?<\/script/g)];
    const tags = scripts.map(([, attributes]) => attributes).join();
    const isLinked = (chunk: Chunk): boolean =>
      filesOf(compilation, [chunk], 'js').some((file) =>
        tags.includes(encodeURI(path.posix.basename(withoutQuery(file)))),
      );
    const lacksEntry = (bundle: Chunk): boolean => {
      const users = [...compilation.entrypoints.values()].filter((each) => bundle.isInGroup(each));
      return users.length > 0 && !users.some((each) => isLinked(each.getEntrypointChunk()));
    };
    if (bundles.some((bundle) => isLinked(bundle) && lacksEntry(bundle))) return page;
  }
  return undefined;
}
