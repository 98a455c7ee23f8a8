/**
 * Moves the stylesheets that mini-css-extract-plugin extracts into sitewide bundles. It reads them
 * into a graph (style-graph.ts), plans (plan.ts), moves them between chunks (apply.ts), and then
 * checks that other plugins' edits are still safe (other-plugins.ts).
 *
 * Styles are planned later than scripts, since the order of a page's rules depends on the chunks
 * that the config's own cache groups make.
 */
import { hasInternals } from '../../bundler/webpack/internals/probes';
import { onCompilation, type Feature } from '../../pipeline/feature';
import { PLUGIN_NAME } from '../../shared/plugin-name';
import { adviceOnSheets } from './advice';
import { applyStylesheets } from './apply';
import { describeStyles } from './log';
import { watchEdits } from './other-plugins';
import { planStylesheets } from './plan';

export const stylesPlugin: Feature = (compiler, state) => {
  onCompilation(compiler, (compilation, hooks) => {
    hooks.configChunks.tap(PLUGIN_NAME, (configChunks) => {
      if (!hasInternals(compilation, 'styles')) return;
      const { config, fallbacks } = state;
      const context = { compilation, config, fallbacks, templates: configChunks.templates };
      const planned = planStylesheets(context, configChunks);

      hooks.addChunks.tap(PLUGIN_NAME, (chunks) => {
        if (!planned.modules) return chunks;
        const { bundles, changed } = applyStylesheets(context, planned.modules, planned);
        hooks.chunks.tap(PLUGIN_NAME, () => watchEdits(context, planned, bundles, changed));
        const styles = { modulesBySheet: planned.modules.modulesBySheet, plan: planned.plan };
        return { ...chunks, bundles: [...chunks.bundles, ...bundles], styles };
      });
      hooks.result.tap(PLUGIN_NAME, ({ log, advice }) => {
        describeStyles(log, planned, config);
        if (config.css === 'safe' && planned.plan) advice.push(...adviceOnSheets(planned.plan));
      });
    });
  });
};
