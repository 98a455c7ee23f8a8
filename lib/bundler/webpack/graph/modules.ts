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
import type { RebuiltModules } from './rebuild-from-state';

interface ModuleReadContext {
  compilation: Compilation;
  keys: Keys;
  config: Config;
  rebuilt: RebuiltModules;
  conditional: ConditionalImports;
}

/** A rule may give a whole package one of these groups, and mean only its CSS or translations. */
const NON_SCRIPT_GROUPS = new Set<Mark['group']>([LOCALE, STYLES, THEME]);

/** Makes a `SiteModule` for `roots` and all that they import. The caller fills in the usage. */
export function readModules(roots: Module[], context: ModuleReadContext): Map<Module, SiteModule> {
  const { compilation, keys, config, rebuilt } = context;
  const rules = rulesOf(config);

  const siteModules = new Map<Module, SiteModule>();
  const toSiteModule = (module: Module): SiteModule => {
    const known = siteModules.get(module);
    if (known) return known;
    const location = locate(module);
    const ruleTarget = ruleTargetOf(module, keys);
    const mark = ruleTarget ? markFor(ruleTarget, rules, readMark(module)) : {};
    const bailoutReason = rebuilt.broken.has(module)
      ? 'broken'
      : bailoutReasonOf(module, location, compilation);
    const contextMode = contextModeOf(module);
    const siteModule: SiteModule = {
      key: keys.plain(module),
      packageLabel: location && keys.packageOf(location.path)?.label,
      mark: NON_SCRIPT_GROUPS.has(mark.group) ? { ...mark, group: undefined } : mark,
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
    siteModules.set(module, siteModule);
    return siteModule;
  };

  [...roots, ...rebuilt.roots].forEach(toSiteModule);
  for (const [module, siteModule] of siteModules) {
    const { imports, weakTargets } = readImports(
      module,
      compilation,
      toSiteModule,
      context.conditional,
    );
    siteModule.imports = imports;
    // Code with a weak reference checks whether the module is loaded, and a bundle changes that.
    for (const target of weakTargets) toSiteModule(target).bailoutReason ??= 'weakly-referenced';
  }

  makeKeysUnique(siteModules, context);
  return siteModules;
}

export function findUnmatchedRules(
  modules: Module[],
  rules: readonly Rule[],
  keys: Keys,
): number[] {
  if (rules.length === 0) return [];
  const ruleTargets = modules.flatMap((module) => ruleTargetOf(module, keys) ?? []);
  return rules.flatMap((rule, index) =>
    ruleTargets.some((each) => selects(rule, each)) ? [] : index,
  );
}

export function ruleTargetOf(module: Module, keys: Keys): RuleTarget | undefined {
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
  { keys, rebuilt }: ModuleReadContext,
): void {
  for (const duplicates of findDuplicates(siteModules)) {
    // A duplicate that was built only because the state lists it must not rename the original.
    const imported = duplicates.filter(([module]) => !rebuilt.added.has(module));
    for (const [module, siteModule] of duplicates) {
      if (imported.length === 1 && imported[0]?.[0] === module) continue;
      siteModule.key = imported.length === 1 ? `${siteModule.key}|again` : keys.qualified(module);
    }
  }
  for (const duplicates of findDuplicates(siteModules)) {
    duplicates.sort(([a], [b]) => compareText(a.identifier(), b.identifier()));
    duplicates.forEach(([, siteModule], index) => {
      siteModule.key += `|${index}`;
      siteModule.bailoutReason ??= 'ambiguous';
    });
  }
}

function findDuplicates(siteModules: Map<Module, SiteModule>): [Module, SiteModule][][] {
  const pairsByKey = new Map<string, [Module, SiteModule][]>();
  for (const pair of siteModules) {
    pairsByKey.set(pair[1].key, [...(pairsByKey.get(pair[1].key) ?? []), pair]);
  }
  return [...pairsByKey.values()].filter((pairs) => pairs.length > 1);
}
