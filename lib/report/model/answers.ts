/** The answers of `core-library why`: where modules are, why, and through which imports. */
import { groupBy } from '../../shared/maps';
import type { BuildReport } from './builds';
import type { ModuleRow } from './types';

/** Modules of one package or file that are in one place for one reason. */
export interface Answer {
  build: string;
  name: string;
  version: string | null;
  bundle: string | null;
  loading: ModuleRow['loading'];
  gzipBytes: number;
  modules: string[];
  reason: string;
  /** The entry that the chain starts in. `null` if nothing imports them any more. */
  entry: string | null;
  chain: string[];
}

/** Largest first. */
export function answersFor(found: ModuleRow[], report: BuildReport): Answer[] {
  const modulesByName = new Map(report.modules.map((module) => [module.name, module]));
  const keyOf = (module: ModuleRow): string =>
    JSON.stringify([module.package ?? module.name, module.bundle, module.reason]);
  const answers = [...groupBy(found.map((module) => [keyOf(module), module])).values()].map(
    (alike): Answer => {
      const [first] = alike as [ModuleRow];
      const chains = alike.map((module) => chainTo(module, modulesByName));
      const [chain = []] = chains
        .filter(([root]) => root?.entry)
        .sort((a, b) => a.length - b.length);
      return {
        build: first.build,
        name: alike.length > 1 ? (first.package ?? first.name) : first.name,
        version: report.libraries.find(({ name }) => name === first.package)?.version ?? null,
        bundle: first.bundle,
        loading: first.loading,
        gzipBytes: alike.reduce((sum, { gzipBytes }) => sum + gzipBytes, 0),
        modules: alike.map(({ name }) => name),
        reason: first.reason,
        entry: chain[0]?.entry ?? null,
        chain: chain.map(({ name }) => name),
      };
    },
  );
  return answers.sort((a, b) => b.gzipBytes - a.gzipBytes);
}

/** The modules from an entry down to this one. */
function chainTo(module: ModuleRow, modulesByName: ReadonlyMap<string, ModuleRow>): ModuleRow[] {
  const chain = new Set([module]);
  for (const { importer } of chain) {
    const next = modulesByName.get(importer ?? '');
    if (next) chain.add(next);
  }
  return [...chain].reverse();
}
