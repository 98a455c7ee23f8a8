/**
 * Installs each entry's own bundles before the entry starts, and keeps its `currentScript`.
 *
 * A document may hold several copies of `core-libraries`: another project's, or the last deploy's
 * after a Turbo visit. An entry contains no hash of its bundles, or every entry would change with
 * them. So the page's tags decide: the right copy is in the build's folder, and has the last such
 * tag before the entry's. If no tag matches, the copy that ran last is used, preferably one from
 * the runtime's own folder.
 *
 * `names` has the file name of each bundle that an entry here waits for, or '' if the name would
 * match other files too. `offered` are the optional bundles, such as languages.
 */
export default function takeBundles(
  webpack: WebpackRequire,
  queue: Queue,
  names: Record<string, string>,
  offered: string[],
  baseOf: BaseOf,
  base: string,
  onEntry?: OnEntry,
): Installer {
  const page = typeof document == 'undefined' ? undefined : document;
  // A site may spread its files over several hosts.
  const folder = base.replace(/.*?\/\/[^/]*/, '');
  const folderOf = (url: string): string => url.replace(/[^/]*([?#].*)?$/, '');
  const ownFolder = folderOf(
    ((page && page.currentScript) as HTMLScriptElement | null)?.src || base,
  );
  const taken: Record<string, BundleCopy> = {};
  const waiting: WaitingEntry[] = [];
  let isListening: boolean;

  const take = (copy: BundleCopy): void => {
    const id = copy[0][0];
    if (taken[id] == copy) return;
    taken[id] = copy;
    Object.keys(copy[1]).forEach((key) => (webpack.m[key] = copy[1][key]));
    if (copy[2]) copy[2](webpack);
    if (webpack.hmrS_jsonp) webpack.hmrS_jsonp[id] = 0;
  };

  const listedTag = (id: string, script: WaitingEntry['script']): HTMLScriptElement | undefined => {
    let listed: HTMLScriptElement | undefined;
    let isPast: boolean;
    [].forEach.call((names[id] && page && page.scripts) || [], (tag: HTMLScriptElement) => {
      isPast = isPast || tag == script;
      if ((listed && isPast) || tag.noModule || tag.hasAttribute('data-core-library')) return;
      if (baseOf(tag.src, names[id] as string) === base) listed = tag;
    });
    return listed;
  };

  const find = (id: ChunkId, url?: string, tag?: HTMLScriptElement): BundleCopy | undefined => {
    // A name with no hash gives two deploys one URL, and an async tag may still be loading.
    const isOfTag = (copy: BundleCopy): boolean => !tag?.async || (copy.tag || tag) == tag;
    const fits = (copy: BundleCopy, from = copy[0][1]): boolean =>
      !from ||
      (url
        ? from == url && isOfTag(copy)
        : (copy.owner ?? folder) == folder && !(from in (queue.added || {})));
    const copies = queue.filter((copy) => copy[0][0] === id && fits(copy));
    const isBest = (copy: BundleCopy): boolean =>
      url ? !!tag && copy.tag == tag : folderOf(copy[0][1] || '') == ownFolder;
    const found = copies.filter(isBest).pop() || copies.pop();
    if (found && url) found.owner = folder;
    if (found) found.tag ||= tag;
    return found;
  };

  const takeOffered = (): void =>
    offered.forEach((id) => {
      const copy = find(id);
      if (copy) take(copy);
    });

  const startEach = (entries: WaitingEntry[]): void => {
    try {
      if (entries.length) (entries.shift() as WaitingEntry).start();
    } finally {
      if (entries.length) startEach(entries);
    }
  };

  const listen = (): void => {
    if (isListening) return;
    isListening = true;
    const push = queue.push.bind(queue);
    queue.push = (copy: BundleCopy) => {
      try {
        return push(copy);
      } finally {
        takeOffered();
        startEach(waiting.splice(0));
      }
    };
  };
  if (offered.length) listen();

  const wait = webpack.O;
  webpack.O = (result, ids, start, order) => {
    if (!ids || !start) return wait(result);
    // Like webpack's, this runtime also starts other runtimes' entries that it finds on the page.
    const isBundle = (id: ChunkId): boolean =>
      id in names || (/^core-/.test(id as string) && !!find(id));
    const bundles = ids.filter(isBundle) as string[];

    const startWithBundles = (): unknown => {
      const script = ((page && page.currentScript) || null) as WaitingEntry['script'];
      const copyOf = (id: string): BundleCopy | undefined => {
        const tag = entry.urls[id] ? undefined : listedTag(id, script);
        return find(id, entry.urls[id] || tag?.src, tag);
      };
      const entry: WaitingEntry = {
        script,
        urls: {},
        lacking: () => bundles.filter((id) => !copyOf(id)),
        listed: (id) => listedTag(id, script)?.src,
        start() {
          if (entry.lacking().length) {
            waiting.push(entry);
            return listen();
          }
          takeOffered();
          bundles.forEach((id) => take(copyOf(id) as BundleCopy));
          if (!page || page.currentScript == script) return start();
          Object.defineProperty(page, 'currentScript', { value: script, configurable: true });
          try {
            return start();
          } finally {
            delete (page as { currentScript?: unknown }).currentScript;
          }
        },
      };
      if (!onEntry || !onEntry(entry)) return entry.start();
    };
    const others = ids.filter((id) => !isBundle(id));
    return wait(result, others, startWithBundles, order);
  };
  takeOffered();
  return { take, taken };
}
