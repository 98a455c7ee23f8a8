import type { Compilation } from 'webpack';
import type { BundleChunk } from '../../bundler/webpack/chunks/bundle-chunk';
import { parseGroup, THEME } from '../../shared/names/groups';
import { PLUGIN_NAME } from '../../shared/plugin-name';

interface HtmlTag {
  attributes: Record<string, unknown>;
}

interface HtmlTags {
  assetTags: { styles: HtmlTag[] };
}

interface HtmlPlugin {
  name: string;
  getHooks?(compilation: Compilation): {
    alterAssetTags: { tap(name: string, alter: (tags: HtmlTags) => HtmlTags): void };
  };
}

/**
 * Makes html-webpack-plugin link a page's stylesheets as `tags()` would: one theme, and `media`.
 */
export function adjustHtmlLinks(compilation: Compilation, bundles: BundleChunk[]): void {
  const html = compilation.options.plugins
    .map((plugin) => (plugin ? (plugin.constructor as HtmlPlugin) : undefined))
    .find((each) => each?.name === 'HtmlWebpackPlugin');
  const bundleOf = ({ attributes: { href } }: HtmlTag): BundleChunk | undefined =>
    bundles.find(({ chunk }) => [...chunk.files].some((file) => linksTo(String(href), file)));
  const isTheme = (tag: HtmlTag): boolean => parseGroup(bundleOf(tag)?.group ?? '').group === THEME;

  html?.getHooks?.(compilation).alterAssetTags.tap(PLUGIN_NAME, (tags) => {
    const { styles } = tags.assetTags;
    for (const tag of styles) {
      const media = bundleOf(tag)?.media;
      if (media) tag.attributes.media = media.replaceAll('"', "'");
    }
    const theme = styles.find(isTheme);
    tags.assetTags.styles = styles.filter((tag) => tag === theme || !isTheme(tag));
    return tags;
  });
}

function linksTo(href: string, file: string): boolean {
  const [[url = ''], [name = '']] = [href.split('?'), file.split('?')];
  return `/${url}`.endsWith(`/${name.split('/').map(encodeURIComponent).join('/')}`);
}
