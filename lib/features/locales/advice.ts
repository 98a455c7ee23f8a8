import { gzipSync } from 'node:zlib';
import type { Module } from 'webpack';
import type { Graph } from '../../bundler/webpack/graph';
import type { SiteModule } from '../../plan/graph';
import { languagesIn, MANY_LANGUAGES, tagsOf } from '../../plan/locales';
import { squeeze } from '../../plan/sizes/squeeze';
import type { Plan } from '../../plan/types';
import { inverted } from '../../shared/inverted';
import { withoutQualifiers } from '../../shared/names/module-keys';
import { formatSize, printable } from '../../shared/words';

/** Names what pages would save if they did not load every language of a context. */
export function adviceOnContexts({ site, siteModules }: Graph, plan: Plan): string[] {
  let originals: Map<SiteModule, Module> | undefined;
  const sourceOf = (module: SiteModule): string =>
    (originals ??= inverted(siteModules)).get(module)?.originalSource()?.source().toString() ?? '';
  return site.modules.flatMap((context) => {
    if (!context.context || context.pageCount === 0) return [];
    const languages = [...new Set(languagesIn(context))];
    const { size } = tagsOf(languages);
    if (size < MANY_LANGUAGES || plan.serverContexts.includes(context)) return [];
    const bytes = gzipSync(Buffer.concat(languages.map((each) => squeeze(sourceOf(each))))).length;
    const folder = printable(withoutQualifiers(context.key));
    return `Pages load all ${size} languages of ${folder}, about ${formatSize(bytes)} gzip. To save that, list yours in locales.keep, or set locales.select to 'server'.`;
  });
}
