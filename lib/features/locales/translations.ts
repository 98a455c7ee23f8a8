import type { Compilation, Module } from 'webpack';
import type { Graph } from '../../bundler/webpack/graph';
import { isScript, packageFolderOf } from '../../bundler/webpack/graph/location';
import { ruleTargetOf } from '../../bundler/webpack/graph/modules';
import { blocksOf } from '../../bundler/webpack/internals/modules';
import { readMark } from '../../bundler/webpack/marks';
import type { SiteModule } from '../../plan/graph';
import { translationOf } from '../../plan/language-loads';
import { MANY_LANGUAGES, tagsOf } from '../../plan/locales';
import { groupBy } from '../../shared/maps';
import { markFor, rulesOf } from '../../shared/options/rules';
import type { Config, Locales } from '../../shared/options/types';
import { detectLanguage } from './detect-language';
import { TranslationDetector } from './translation-detector';

/** Tells the planner which modules are translations. */
export function markLanguages(
  compilation: Compilation,
  { siteModules, keys }: Graph,
  config: Config,
  locales: Locales,
): void {
  const rules = rulesOf(config);
  const detector = new TranslationDetector(compilation.inputFileSystem);
  for (const [module, description] of siteModules) {
    const target = ruleTargetOf(module, keys);
    if (!target || !isScript(module) || description.bailoutReason === 'stylesheet') continue;
    if (!description.context) {
      const file = { path: target.path, portable: keys.portable(target.path) };
      description.language = detectLanguage(
        file,
        markFor(target, rules, readMark(module)),
        locales,
        detector,
      );
    } else if (description.isTrimmed && description.bailoutReason !== 'broken') {
      // Keep the context out of bundles, so that builds with other languages can share a library
      // file.
      if (packageFolderOf(target.path, compilation.compiler.context))
        description.bailoutReason = 'language-list';
    }
  }
  measureTranslations(siteModules, compilation);
}

/** Adds what the planner needs to estimate what a language's bundle would cost a page. */
function measureTranslations(
  siteModules: Map<Module, SiteModule>,
  { moduleGraph }: Compilation,
): void {
  const lazy: [chunk: unknown, target: SiteModule][] = [];
  for (const [module, description] of siteModules) {
    const translation = translationOf(description);
    // Line endings differ between checkouts, and plans must not.
    const text = translation && module.originalSource()?.source().toString().replace(/\s+/g, ' ');
    if (translation && text !== undefined) translation.bytes = Buffer.byteLength(text);

    for (const block of blocksOf(module)) {
      for (const dependency of block.dependencies) {
        const imported = moduleGraph.getModule(dependency);
        const target = imported && siteModules.get(imported);
        if (target?.language) lazy.push([block.chunkName ?? block, target]);
      }
    }
  }

  for (const together of groupBy(lazy).values()) {
    if (tagsOf(together).size < MANY_LANGUAGES) continue;
    for (const each of together.map(translationOf)) if (each) each.isAmongMany = true;
  }
}
