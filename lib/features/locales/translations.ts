/** Notes what the planner needs to tell what a language's bundle would cost a page. */
import type { Compilation, Module } from 'webpack';
import { groupBy } from '../../shared/maps';
import { translationOf } from '../../plan/language-loads';
import { MANY_LANGUAGES, tagsOf } from '../../plan/locales';
import type { SiteModule } from '../../plan/graph';
import { blocksOf } from '../../bundler/webpack/internals';

export function measureTranslations(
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
