import type { Compilation, Module } from 'webpack';
import type { SiteModule } from '../../../plan/graph';
import { compareText } from '../../../shared/compare';
import { LOCALE, STYLES, THEME } from '../../../shared/names/groups';
import { markFor, rulesOf, selects, type RuleTarget } from '../../../shared/options/rules';
import type { Config, Mark, Rule } from '../../../shared/options/types';
import { isTrimmed } from '../internals/contexts';
import { contextModeOf } from '../internals/modules';
import { readMark } from '../marks';
import { bailoutReasonOf, isStylesheet } from './bailouts';
import { readImports, type ConditionalImports } from './imports';
import type { Keys } from './keys';
import { locate } from './location';
import type { Revived } from './remembered';

interface ModuleReadContext {
  compilation: Compilation;
  keys: Keys;
  config: Config;
  revived: Revived;
  conditional: ConditionalImports;
}

/** A rule may give a whole package one of these groups, and mean only its CSS or translations. */
const NOT_FOR_ANY_SCRIPT = new Set<Mark['group']>([LOCALE, STYLES, THEME]);

/** Makes a `SiteModule` for `roots` and all that they import. The caller fills in the usage. */
export function readModules(roots: Module[], around: ModuleReadContext): Map<Module, SiteModule> {
  const { compilation, keys, config, revived } = around;
  const rules = rulesOf(config);

  const siteModules = new Map<Module, SiteModule>();
  const describe = (module: Module): SiteModule => {
    const known = siteModules.get(module);
    if (known) return known;
    const location = locate(module);
    const subject = subjectOf(module, keys);
    const mark = subject ? markFor(subject, rules, readMark(module)) : {};
    const bailoutReason = revived.broken.has(module)
      ? 'broken'
      : bailoutReasonOf(module, location, compilation);
    const contextMode = contextModeOf(module);
    const description: SiteModule = {
      key: keys.plain(module),
      packageLabel: location && keys.packageOf(location.path)?.label,
      mark: NOT_FOR_ANY_SCRIPT.has(mark.group) ? { ...mark, group: undefined } : mark,
      bailoutReason,
      context: contextMode === undefined ? undefined : contextMode === 'sync' ? 'sync' : 'other',
      isTrimmed: isTrimmed(module),
      imports: [],
      hasSideEffects: module.getSideEffectsConnectionState(compilation.moduleGraph) !== false,
      used: false,
      counted: false,
      pageCount: 0,
      startedBy: 0n,
    };
    siteModules.set(module, description);
    return description;
  };

  [...roots, ...revived.roots].forEach(describe);
  for (const [module, description] of siteModules) {
    const { imports, weakTargets } = readImports(module, compilation, describe, around.conditional);
    description.imports = imports;
    // Code with a weak reference checks whether the module is loaded, and a bundle changes that.
    for (const target of weakTargets) describe(target).bailoutReason ??= 'weakly-referenced';
  }

  makeKeysUnique(siteModules, around);
  return siteModules;
}

export function findUnmatchedRules(
  modules: Module[],
  rules: readonly Rule[],
  keys: Keys,
): number[] {
  if (rules.length === 0) return [];
  const subjects = modules.flatMap((module) => subjectOf(module, keys) ?? []);
  return rules.flatMap((rule, index) =>
    subjects.some((each) => selects(rule, each)) ? [] : index,
  );
}

export function subjectOf(module: Module, keys: Keys): RuleTarget | undefined {
  const location = locate(module);
  if (!location) return undefined;
  const { path, query } = location;
  return {
    path,
    query: query && isStylesheet(module, location) ? query : undefined,
    packageName: keys.packageOf(path)?.name,
  };
}

function makeKeysUnique(
  siteModules: Map<Module, SiteModule>,
  { keys, revived }: ModuleReadContext,
): void {
  for (const twins of sharingAKey(siteModules)) {
    // A duplicate that was built only because the state lists it must not rename the original.
    const imported = twins.filter(([module]) => !revived.added.has(module));
    for (const [module, description] of twins) {
      if (imported.length === 1 && imported[0]?.[0] === module) continue;
      description.key = imported.length === 1 ? `${description.key}|again` : keys.qualified(module);
    }
  }
  for (const twins of sharingAKey(siteModules)) {
    twins.sort(([a], [b]) => compareText(a.identifier(), b.identifier()));
    twins.forEach(([, description], index) => {
      description.key += `|${index}`;
      description.bailoutReason ??= 'ambiguous';
    });
  }
}

function sharingAKey(siteModules: Map<Module, SiteModule>): [Module, SiteModule][][] {
  const pairsByKey = new Map<string, [Module, SiteModule][]>();
  for (const pair of siteModules) {
    pairsByKey.set(pair[1].key, [...(pairsByKey.get(pair[1].key) ?? []), pair]);
  }
  return [...pairsByKey.values()].filter((pairs) => pairs.length > 1);
}
