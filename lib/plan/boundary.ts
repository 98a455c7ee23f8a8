import { groupBy } from '../shared/maps';
import { simplify } from '../shared/names/export-paths';
import { isSync, type Import, type SiteGraph, type SiteModule } from './graph';

/** The members that outside code refers to, with the export paths that it uses. */
export type Boundary = Map<SiteModule, Set<string>>;

/** What this build needs from a bundle. Lazy chunks, workers and other bundles are outside too. */
export function findBoundary(site: SiteGraph, members: ReadonlySet<SiteModule>): Boundary {
  const boundary: Boundary = new Map();
  const expose = (module: SiteModule, paths: readonly string[]): void => {
    const known = boundary.get(module) ?? new Set();
    for (const path of paths) known.add(path);
    boundary.set(module, known);
  };

  for (const module of site.entries.flatMap((entry) => entry.modules)) {
    if (members.has(module)) expose(module, []);
  }
  const usesByTarget = indexUses(site);
  const uses = [...members]
    .flatMap((member) => usesByTarget.get(member) ?? [])
    .filter(({ importer, edge }) => !members.has(importer) || !isSync(edge));
  for (const { edge } of uses.sort((a, b) => a.position - b.position))
    expose(edge.target, edge.paths);
  return joinBoundaries(boundary);
}

interface ImportUse {
  importer: SiteModule;
  edge: Import;
  position: number;
}

// Cached, since a large site has a hundred bundles, and each boundary is needed more than once.
const indexesBySite = new WeakMap<SiteGraph, Map<SiteModule, ImportUse[]>>();

function indexUses(site: SiteGraph): Map<SiteModule, ImportUse[]> {
  let index = indexesBySite.get(site);
  if (index) return index;
  const uses: [SiteModule, ImportUse][] = [];
  for (const importer of site.modules.filter(({ counted }) => counted)) {
    for (const edge of importer.imports) {
      if (edge.active && !edge.stylesOnly)
        uses.push([edge.target, { importer, edge, position: uses.length }]);
    }
  }
  index = groupBy(uses);
  indexesBySite.set(site, index);
  return index;
}

export function joinBoundaries(...boundaries: Boundary[]): Boundary {
  const joined: Boundary = new Map();
  for (const [module, paths] of boundaries.flatMap((boundary) => [...boundary])) {
    joined.set(module, simplify(new Set([...(joined.get(module) ?? []), ...paths])));
  }
  return joined;
}
