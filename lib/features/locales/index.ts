/**
 * The option `locales`: gives each language a bundle of its own. It marks the translations in the
 * graph (translations.ts), and the planner bundles them by language. For `keep` it drops the other
 * languages from contexts (drop-languages.ts). For `select: 'server'` it makes the language bundles
 * optional (server-languages.ts), and tells the server of them in the manifest.
 */
import { onCompilation, type Feature } from '../../pipeline/feature';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { adviceOnContexts } from './advice';
import { dropLanguages } from './drop-languages';
import { describeLanguages, NO_SERVER_SELECT } from './log';
import { withLanguages } from './manifest';
import { assignLanguageBundles, makeServerBundlesOptional } from './server-languages';
import { markLanguages } from './translations';

export const localesPlugin: Feature = (compiler, state) => {
  onCompilation(compiler, (compilation, hooks) => {
    const { config } = state;
    const { locales } = config;
    if (!locales) return;
    // An ES module that a page only links cannot register its modules with webpack's runtime.
    const lacksServerSelect =
      locales.select === 'server' && compilation.outputOptions.chunkFormat === 'module';

    dropLanguages(compilation, locales, config.rules);
    hooks.inputs.tap(PLUGIN_NAME, (inputs) => ({
      ...inputs,
      planOptions: {
        ...inputs.planOptions,
        locales: lacksServerSelect ? { ...locales, select: 'import' } : locales,
      },
    }));
    hooks.graph.tap(PLUGIN_NAME, (graph) => markLanguages(compilation, graph, config, locales));
    hooks.plan.tap(PLUGIN_NAME, (plan) => {
      const languages = makeServerBundlesOptional(compilation, plan);
      hooks.groupNeeds.tap(PLUGIN_NAME, (needs) =>
        assignLanguageBundles(compilation, languages, needs),
      );
      hooks.manifest.tap(PLUGIN_NAME, (manifest) =>
        withLanguages(compilation, languages, manifest),
      );
    });
    hooks.result.tap(PLUGIN_NAME, ({ graph, plan, log, advice }) => {
      describeLanguages(log, graph.site.modules, locales);
      for (const text of adviceOnContexts(graph, plan)) {
        log.say(text);
        advice.push({ kind: 'languages', option: 'locales.keep', text });
      }
      if (lacksServerSelect) log.say(NO_SERVER_SELECT);
    });
  });
};
