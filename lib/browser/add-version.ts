/**
 * A site that links `home.js?v=3` or `home.1a2b3c4d.js` may let browsers cache every file for ever.
 * So a bundle with no hash in its name is requested with its version as a query or, if that is
 * unknown, with the version of the page's own files.
 */
export default function makeAddVersion(
  known: Record<string, string> | 0,
  read?: ReadManifest,
): AddVersion {
  return (file, base) => {
    let own: string | undefined;
    [].forEach.call(document.querySelectorAll('script,link'), (tag: Element) => {
      const url = (tag as HTMLScriptElement).src || (tag as HTMLLinkElement).href || '';
      const found = /[.-]([0-9a-f]{8,})\.\w+$|\.(?:m?js|css)\?(.+)/.exec(url);
      if (found && !own && !url.indexOf(base)) own = found[1] || found[2];
    });
    if (own) known ||= read?.(base)?.versions || {};
    return own ? file + '?' + ((known && known[decodeURI(file)]) || own) : file;
  };
}
