type ScriptTag = HTMLScriptElement & { hasRun?: boolean };

/**
 * Finds the URL of `output.path`. A site with no lazy chunks never needed a correct `publicPath`,
 * so the URL of the runtime's own script is tried first.
 */
export default function findBase(baseOf: BaseOf, ownName: string, publicPath: string): string {
  const above = (url: string): string =>
    ownName.split('/').reduce((rest) => rest.replace(/[^/]*\/?$/, ''), url.replace(/[?#].*/, ''));
  if (typeof document == 'undefined')
    return typeof location == 'object' ? above(location.href) : '';
  const own = document.currentScript as HTMLScriptElement | null;
  // A module script has no `currentScript`, but module scripts run in document order.
  const tags: ScriptTag[] = [].filter.call(own ? [own] : document.scripts || [], (tag: ScriptTag) =>
    baseOf(tag.src, ownName),
  );
  const tag = tags.filter((each) => !each.hasRun)[0] || tags.pop();
  if (tag) return ((tag.hasRun = true), baseOf(tag.src, ownName) as string);
  // The file has been renamed. Use its folder, as webpack does for `publicPath: 'auto'`.
  if (!publicPath) return own && own.src ? above(own.src) : '';
  const link = document.createElement('a');
  link.href = publicPath;
  return link.href;
}
