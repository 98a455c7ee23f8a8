import type { Compilation, Module } from 'webpack';
import { readMark } from '../marks';
import { markFor, selects, type Subject } from '../options/rules';
import type { Rule } from '../options/types';
import type { SiteModule } from '../plan/site';
import { observeImports } from './imports';
import type { Keys } from './keys';
import { locate } from './location';
import { obstacleOf } from './obstacles';
import type { Revived } from './remembered';

interface Surroundings {
  compilation: Compilation;
  keys: Keys;
  rules: readonly Rule[];
  revived: Revived;
}

/** Describes `roots` and all that they import. Who uses them is left to the caller. */
export function observeModules(roots: Module[], around: Surroundings): Map<Module, SiteModule> {
  const { compilation, keys, rules, revived } = around;
  const described = new Map<Module, SiteModule>();
  const describe = (module: Module): SiteModule => {
    const known = described.get(module);
    if (known) return known;
    const location = locate(module);
    const subject = subjectOf(module, keys);
    const description: SiteModule = {
      key: keys.plain(module),
      packageLabel: location && keys.packageOf(location.path)?.label,
      mark: subject ? markFor(subject, rules, readMark(module)) : {},
      obstacle: revived.broken.has(module) ? 'broken' : obstacleOf(module, location, compilation),
      imports: [],
      hasEffects: module.getSideEffectsConnectionState(compilation.moduleGraph) !== false,
      used: false,
      counted: false,
      pageCount: 0,
    };
    described.set(module, description);
    return description;
  };

  [...roots, ...revived.roots].forEach(describe);
  for (const [module, description] of described) {
    const { imports, weakTargets } = observeImports(module, compilation, describe);
    description.imports = imports;
    // Code that holds a weak reference asks whether the module is loaded, and acts on the answer.
    for (const target of weakTargets) describe(target).obstacle ??= 'weakly-referenced';
  }
  makeKeysUnique(described, around);
  return described;
}

export function findIdleRules(modules: Module[], rules: readonly Rule[], keys: Keys): number[] {
  if (rules.length === 0) return [];
  const subjects = modules.flatMap((module) => subjectOf(module, keys) ?? []);
  return rules.flatMap((rule, index) =>
    subjects.some((each) => selects(rule, each)) ? [] : index,
  );
}

function subjectOf(module: Module, keys: Keys): Subject | undefined {
  const path = locate(module)?.path;
  return path === undefined ? undefined : { path, packageName: keys.packageOf(path)?.name };
}

function makeKeysUnique(described: Map<Module, SiteModule>, { keys, revived }: Surroundings): void {
  for (const twins of sharingAKey(described)) {
    // A second build of a file, made only because it is remembered, must not rename the first.
    const imported = twins.filter(([module]) => !revived.added.has(module));
    for (const [module, description] of twins) {
      if (imported.length === 1 && imported[0]?.[0] === module) continue;
      description.key = imported.length === 1 ? `${description.key}|again` : keys.qualified(module);
    }
  }
  for (const twins of sharingAKey(described)) {
    twins.sort(([a], [b]) => (a.identifier() < b.identifier() ? -1 : 1));
    twins.forEach(([, description], index) => {
      description.key += `|${index}`;
      description.obstacle ??= 'ambiguous';
    });
  }
}

function sharingAKey(described: Map<Module, SiteModule>): [Module, SiteModule][][] {
  const pairsByKey = new Map<string, [Module, SiteModule][]>();
  for (const pair of described) {
    pairsByKey.set(pair[1].key, [...(pairsByKey.get(pair[1].key) ?? []), pair]);
  }
  return [...pairsByKey.values()].filter((pairs) => pairs.length > 1);
}
