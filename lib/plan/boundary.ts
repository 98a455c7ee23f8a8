import { simplify } from './export-paths';
import { loadsAtOnce, type Site, type SiteModule } from './site';

/** The members that outside code refers to, with the export paths that it uses. */
export type Boundary = Map<SiteModule, Set<string>>;

/** What this build needs from a bundle. Lazy chunks, workers and other bundles are outside too. */
export function findBoundary(site: Site, members: ReadonlySet<SiteModule>): Boundary {
  const boundary: Boundary = new Map();
  const expose = (module: SiteModule, paths: readonly string[]): void => {
    const known = boundary.get(module) ?? new Set();
    for (const path of paths) known.add(path);
    boundary.set(module, known);
  };

  for (const module of site.entries.flatMap((entry) => entry.modules)) {
    if (members.has(module)) expose(module, []);
  }
  for (const importer of site.modules) {
    if (!importer.counted) continue;
    const inside = members.has(importer);
    for (const edge of importer.imports) {
      if (!edge.active || edge.stylesOnly || !members.has(edge.target)) continue;
      if (!inside || !loadsAtOnce(edge)) expose(edge.target, edge.paths());
    }
  }
  return joinBoundaries(boundary);
}

export function joinBoundaries(...boundaries: Boundary[]): Boundary {
  const joined: Boundary = new Map();
  for (const [module, paths] of boundaries.flatMap((boundary) => [...boundary])) {
    joined.set(module, simplify(new Set([...(joined.get(module) ?? []), ...paths])));
  }
  return joined;
}
