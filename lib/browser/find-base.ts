type ScriptTag = HTMLScriptElement & { hasRun?: boolean };

/**
 * The URL of `output.path`. A site with no lazy code has never needed a right `publicPath`, so the
 * URL of the runtime's own file comes first.
 */
export default function findBase(baseOf: BaseOf, ownName: string, publicPath: string): string {
  const above = (url: string): string =>
    ownName.split('/').reduce((rest) => rest.replace(/[^/]*\/?$/, ''), url.replace(/[?#].*/, ''));
  if (typeof document == 'undefined')
    return typeof location == 'object' ? above(location.href) : '';
  const own = document.currentScript as HTMLScriptElement | null;
  // A module script is not told which tag is its own. They run in their order.
  const tags: ScriptTag[] = [].filter.call(own ? [own] : document.scripts || [], (tag: ScriptTag) =>
    baseOf(tag.src, ownName),
  );
  const tag = tags.filter((each) => !each.hasRun)[0] || tags.pop();
  if (tag) return ((tag.hasRun = true), baseOf(tag.src, ownName) as string);
  // The file has been renamed. As webpack does for `publicPath: 'auto'`, go by its folder.
  if (!publicPath) return own && own.src ? above(own.src) : '';
  const link = document.createElement('a');
  link.href = publicPath;
  return link.href;
}
