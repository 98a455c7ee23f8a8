/**
 * The entries that wait for added script tags, in order, from all runtimes and builds on a page.
 */
type StartQueue = { start(): unknown; isLoading(): boolean }[] & { isHolding?: boolean };

/**
 * Loads the bundles that a page has no tag for. The entry must still run at the same moment as it
 * would without the plugin.
 *
 * Under a blocking script tag, this uses `document.write`, so the parser runs the bundles and then
 * the entry before it goes on. A deferred or injected script cannot do that. Unless `runNow`
 * succeeds, the waiting entries start in order, and DOMContentLoaded is delayed until the last has
 * started.
 */
export default function loadMissing(
  webpack: WebpackRequire,
  queue: Queue,
  base: string,
  findFiles: () => Record<string, string | undefined>,
  crossOrigin: string,
  runNow?: RunNow,
  addVersion?: AddVersion,
): OnEntry {
  if (typeof document == 'undefined') {
    // The entry runs in a worker, which the build did not detect.
    const scope = (typeof self == 'object' ? self : {}) as {
      importScripts?: (url: string) => void;
    };
    const load = scope.importScripts;
    return (entry) => {
      const found = load && entry.lacking().length ? findFiles() : {};
      entry.lacking().forEach((id) => found[id] && load?.((entry.urls[id] = base + found[id])));
    };
  }
  const scope = self as unknown as Record<string, StartQueue | undefined>;
  // An entry of several modules gets here once for each, and `findFiles` should run only once.
  let asker: WaitingEntry['script'] | undefined;
  let files: ReturnType<typeof findFiles>;

  return (entry) => {
    const own = entry.script || ({} as Partial<HTMLScriptElement>);
    const complain = (url: string, why: string): void =>
      self.console.error('[core-library] An entry cannot start without ' + url + ': ' + why);
    const awaited = (): string[] =>
      entry
        .lacking()
        .map((id) => entry.urls[id] as string)
        .filter(Boolean);

    entry.lacking().forEach((id) => {
      if (entry.listed(id)) return;
      if (asker !== entry.script) files = findFiles();
      asker = entry.script;
      const file = files[id];
      if (!file) return;
      const link = document.createElement('a');
      const url = ((link.href = base + (addVersion ? addVersion(file, base) : file)), link.href);
      const isOfPage = (tag: HTMLScriptElement): boolean =>
        tag.src == url && !tag.hasAttribute('data-core-library');
      if ([].some.call(document.scripts, isOfPage)) return;
      if (own.integrity)
        complain(url, 'its tag has an integrity hash, so list that file with one too.');
      else entry.urls[id] = url;
    });
    if (!awaited().length && !scope['core-library turns']?.length) return;

    const turns = (scope['core-library turns'] ||= []);
    const added = (queue.added ||= {});
    const toTag = (url?: string): HTMLScriptElement => {
      const tag = document.createElement('script');
      tag.setAttribute('data-core-library', '');
      if (own.nonce) tag.setAttribute('nonce', own.nonce);
      if (own.crossOrigin || crossOrigin) tag.crossOrigin = own.crossOrigin || crossOrigin;
      if (url) tag.src = webpack.tu ? webpack.tu(url) : url;
      return tag;
    };
    const nextTurn = (): void => {
      const turn = turns[0];
      if (!turn && turns.isHolding) {
        turns.isHolding = false;
        document.dispatchEvent(new Event('DOMContentLoaded', { bubbles: true }));
      }
      if (!turn || turn.isLoading()) return;
      try {
        turns.shift();
        turn.start();
      } finally {
        nextTurn();
      }
    };
    const takeTurn = (start: () => unknown): void => {
      const urls = awaited();
      urls.forEach((url) => {
        if (added[url]) return;
        const tag = toTag(url);
        added[url] = true;
        tag.onload = tag.onerror = () => {
          added[url] = false;
          if (awaited().indexOf(url) >= 0) complain(url, 'it did not load.');
          nextTurn();
        };
        document.head.appendChild(tag);
      });
      turns.push({ start, isLoading: () => urls.some((url) => added[url]) });
    };

    const blocks = document.readyState == 'loading' && own.src && !own.async && !own.defer;
    // webpack's Trusted Types policy cannot create HTML, which `document.write` needs.
    let writes = blocks && !webpack.tu && !turns.length && document.contentType == 'text/html';
    if (writes && runNow && !document.querySelector('script[data-core-library]')) {
      // A test write is the only way to detect an injected script, whose writes are ignored.
      document.write(toTag().outerHTML);
      writes = !!document.querySelector('script[data-core-library]');
    }
    if (runNow && !writes && !turns.length && !webpack.tu) {
      awaited().forEach((url) => ((added[url] = false), runNow(url, own.nonce)));
      if (!awaited().length) return;
    }
    const hold = (event: Event): void => {
      // If the written tags were ignored, load the bundles with injected tags.
      if (writes && awaited().length) takeTurn(() => 0);
      writes = false;
      if (!turns.length) return;
      event.stopImmediatePropagation();
      turns.isHolding = true;
    };
    // A capturing listener on the window runs before the document's listeners.
    addEventListener('DOMContentLoaded', hold, true);
    if (!writes) return (takeTurn(() => entry.start()), true);
    // Remove the written tags, since an entry may assume that the last script is its own.
    const start = entry.start.bind(entry);
    entry.start = () => {
      const written = entry.lacking().length
        ? []
        : document.querySelectorAll('script[data-core-library]');
      [].forEach.call(written, (tag: Element) => tag.parentNode?.removeChild(tag));
      return start();
    };
    awaited().forEach((url) => {
      if (url in added) return;
      added[url] = false;
      document.write(toTag(url).outerHTML);
    });
  };
}
