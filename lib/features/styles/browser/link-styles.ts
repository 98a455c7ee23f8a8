/**
 * An entry's own stylesheet, and the files that now hold the rules before and after its remaining
 * rules.
 */
type CutNames = [own: string, before: string[], after: string[]];

/**
 * Makes sure that a page which links an entry's stylesheet gets the same rules, in the same order,
 * as without the plugin. It adds a link if the template lacks a bundle. It also repeats a link that
 * comes too early, as for another entry, since this entry's copy of those rules used to win.
 */
export default function makeLinkStyles(
  baseOf: BaseOf,
  read?: ReadManifest,
  addVersion?: AddVersion,
): (entry: string, cuts: CutNames[]) => void {
  const sheets = (): HTMLLinkElement[] =>
    [].filter.call(document.querySelectorAll('link'), (link: HTMLLinkElement) =>
      /\.css($|\?)/.test(link.href),
    );
  const isNamed = (link: HTMLLinkElement | undefined, name: string): boolean =>
    !!link && !!baseOf(link.href, name);

  const urlOf = (entry: string, name: string, base: string): string | undefined => {
    if (name.indexOf('*') < 0) return base + (addVersion ? addVersion(name, base) : name);
    const files = read?.(base)?.entries[entry]?.css || [];
    return files.map((file) => base + encodeURI(file)).filter((url) => baseOf(url, name))[0];
  };

  /** `step` is -1 for the files before `own`, which are given nearest first, and 1 for those after. */
  const complete = (
    entry: string,
    own: HTMLLinkElement,
    base: string,
    names: string[],
    step: number,
  ): void => {
    let last = own;
    names.forEach((name) => {
      const all = sheets();
      const neighbour = all[all.indexOf(last) + step];
      if (isNamed(neighbour, name)) return void (last = neighbour as HTMLLinkElement);
      const listed = all.filter((link) => baseOf(link.href, name) == base).pop();
      const url = listed ? listed.href : !own.integrity && urlOf(entry, name, base);
      if (!listed) {
        self.console[url ? 'warn' : 'error'](
          '[core-library] This page lacks a link to ' + name + '. Add it, or set css: false.',
        );
      }
      if (!url) return;
      const link = own.cloneNode() as HTMLLinkElement;
      link.removeAttribute('id');
      // Turbo loads a page anew if such tags differ from the last page's.
      if (link.getAttribute('data-turbo-track') == 'reload')
        link.removeAttribute('data-turbo-track');
      if (listed && own.integrity) link.integrity = listed.integrity;
      link.href = url;
      (last.parentNode as Node).insertBefore(link, step < 0 ? last : last.nextSibling);
      last = link;
    });
  };

  return (entry, cuts) => {
    if (typeof document == 'undefined' || !document.querySelectorAll) return;
    const check = (): void =>
      cuts.forEach((cut) =>
        sheets().forEach((own) => {
          // A preloaded link makes itself a stylesheet, and so does its clone.
          const isSheet = /stylesheet/i.test(own.rel) || own.hasAttribute('onload');
          const base = isSheet && baseOf(own.href, cut[0]);
          if (!base) return;
          complete(entry, own, base, cut[1].slice().reverse(), -1);
          complete(entry, own, base, cut[2], 1);
        }),
      );
    check();
    if (document.readyState == 'loading') document.addEventListener('DOMContentLoaded', check);
  };
}
