/** The report's advice. Each item names the option or the command to use. */
import type { SiteGraph } from '../../plan/graph';
import { entryBitsOf } from '../../plan/pages';
import { groupBy } from '../../shared/maps';
import { nameInLabel } from '../../shared/names/package-names';
import { listSome, printable } from '../../shared/words';
import type { BuildOutcome } from '../log';
import { adviceOnPlan } from '../log/plan';
import type { Advice } from '../model/types';

/** `ofFeatures` is the advice that features such as locales and styles have added. */
export function collectAdvice(
  { site, plan, isProduction }: BuildOutcome,
  ofFeatures: Advice[],
): Advice[] {
  const explanation = isProduction ? plan.adaptivePlan?.explanation : undefined;
  const as = (kind: Advice['kind'], option: string, texts: string[]): Advice[] =>
    texts.map((text) => ({ kind, option, text }));
  return [
    ...as('runs-twice', 'optimization.runtimeChunk', librariesThatRunTwice(site)),
    ...as('versions', 'resolve.alias', duplicatePackages(site)),
    ...ofFeatures,
    ...as('replan', 'core-library replan', explanation ? adviceOnPlan(explanation) : []),
  ];
}

/** Each runtime has its own instance of a module, even if they share the file with its code. */
function librariesThatRunTwice(site: SiteGraph): string[] {
  const { pages, modules } = site;
  const libraries = modules.filter(
    ({ packageLabel, startedBy, bailoutReason }) =>
      packageLabel && bailoutReason !== 'stylesheet' && (startedBy & (startedBy - 1n)) !== 0n,
  );
  const librariesByEntryBits = groupBy(libraries.map((m) => [m.startedBy.toString(16), m]));
  const found = pages.flatMap(({ name, entries: loaded }) => {
    const byRuntime = groupBy(
      loaded.flatMap((entry): [number, bigint][] =>
        // An entry that depends on several runtimes is not counted as a runtime of its own.
        entry.spansRuntimes ? [] : [[entry.runtime, entryBitsOf([entry], site, true)]],
      ),
    );
    if (byRuntime.size < 2) return [];
    const masks = [...byRuntime.values()].map((each) => each.reduce((a, b) => a | b));
    const labels = [...librariesByEntryBits.values()]
      .filter(([first]) => masks.filter((mask) => mask & (first?.startedBy ?? 0n)).length > 1)
      .flatMap((alike) => alike.map(({ packageLabel = '' }) => packageLabel));
    return [...new Set(labels)].map((label): [string, string] => [label, name]);
  });
  const byPages = groupBy([...groupBy(found)].map(([label, on]) => [listSome(on), label]));
  return [...byPages].map(
    ([on, labels]) =>
      `${listSome(labels, 6)} ${labels.length === 1 ? 'runs' : 'run'} twice on ${on}, where entries have a runtime each. To run once, set optimization.runtimeChunk to 'single', or join the entries with dependOn.`,
  );
}

function duplicatePackages({ modules, packages }: SiteGraph): string[] {
  const labels = new Set(modules.flatMap((m) => (m.used && m.packageLabel) || []));
  const labelsByName = groupBy([...labels].sort().map((label) => [nameInLabel(label), label]));
  return [...labelsByName].flatMap(([name, copies]) => {
    if (copies.length < 2) return [];
    const versions = copies.map((label) => {
      const { version = 'unknown', route = [] } = packages.get(label) ?? {};
      return route.length > 1 ? `${version} (for ${route.at(-2)})` : version;
    });
    return printable(
      `The site has ${copies.length} copies of ${name}: ${versions.join(', ')}. If one serves all, run npm dedupe, or point resolve.alias at it.`,
    );
  });
}
