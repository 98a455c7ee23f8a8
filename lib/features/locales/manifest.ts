import type { Compilation } from 'webpack';
import type { Layout } from '../../bundler/webpack/chunks/layout';
import type { ChunkGroup } from '../../bundler/webpack/types';
import { withDependencies } from '../../plan/pages';
import type { Manifest } from '../../shared/manifest';
import { localeOf } from '../../shared/names/groups';
import type { ServerLanguages } from './server-languages';

/** Adds what a server must know to give a page its language. */
export function withLanguages(
  compilation: Compilation,
  { layout, requiredByBundle }: ServerLanguages,
  manifest: Manifest,
): Manifest {
  if (!Object.values(manifest.bundles).some(({ locale }) => locale)) return manifest;
  const [bundles, entries] = [{ ...manifest.bundles }, { ...manifest.entries }];
  for (const [{ name }, required] of requiredByBundle) {
    const requires = required.flatMap((each) => (each.chunk ? each.name : []));
    if (bundles[name] && requires.length > 0) bundles[name] = { ...bundles[name], requires };
  }

  const multilingual = multilingualEntries(compilation, layout);
  const entriesByName = new Map(
    [...compilation.entries].map(([name, { options }]) => [
      name,
      { name, dependOn: options.dependOn ?? [] },
    ]),
  );
  for (const [name, files] of Object.entries(entries)) {
    const chain = withDependencies([name], entriesByName);
    if (!chain.some((each) => multilingual.has(each.name)))
      entries[name] = { ...files, locales: false };
  }
  return { ...manifest, bundles, entries };
}

/** The entries that the server may add a language to, or that may load a language lazily. */
function multilingualEntries({ entrypoints }: Compilation, layout: Layout): Set<string> {
  const groups = new Set<ChunkGroup>();
  for (const { group, chunk, optionalIn = [] } of layout.bundles) {
    if (!chunk || !localeOf(group)) continue;
    for (const each of optionalIn) groups.add(each);
    for (const each of chunk.groupsIterable) if (!each.isInitial()) groups.add(each);
  }
  for (const group of groups) {
    if (!group.isInitial()) for (const parent of group.parentsIterable) groups.add(parent);
  }
  return new Set([...entrypoints].flatMap(([name, group]) => (groups.has(group) ? name : [])));
}
