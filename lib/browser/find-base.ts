/**
 * The URL of `output.path`. A site with no lazy code has never needed a right `publicPath`, so the
 * URL of the runtime's own file comes first.
 */
export default function findBase(baseOf: BaseOf, ownName: string, publicPath: string): string {
  if (typeof document == 'undefined') return '';
  const own = document.currentScript as HTMLScriptElement | null;
  let base: string | undefined;
  // A module script is not told which tag is its own.
  [].forEach.call(own ? [own] : document.scripts || [], (tag: HTMLScriptElement) => {
    base = baseOf(tag.src, ownName) || base;
  });
  if (base || !publicPath) return base || '';
  const link = document.createElement('a');
  link.href = publicPath;
  return link.href;
}
