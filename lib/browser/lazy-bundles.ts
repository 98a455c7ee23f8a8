/**
 * Loads the bundles that lazy chunks need. The runtime knows their full file names, so it can tell
 * its own copy of a bundle from another build's.
 */
export default function loadLazily(
  webpack: WebpackRequire,
  queue: Queue,
  ids: ChunkId[],
  taking: Installer,
): void {
  (['E', 'G'] as const).forEach((name) => {
    const hint = webpack[name];
    if (hint) webpack[name] = (id) => taking.taken[id] || hint(id);
  });
  const ensure = webpack.e;
  webpack.e = (id, priority) => {
    if (ids.indexOf(id) < 0) return ensure(id, priority);
    return new Promise<void>((resolve, reject) => {
      if (taking.taken[id]) return resolve();
      const url = webpack.p + webpack.u(id);
      const link = document.createElement('a');
      // A server may have added a hash or a query to the tag that the page has.
      link.href = url.replace(/(\.\w+)?(\?.*)?$/, '');
      const takeCopy = (from: number, start: string): unknown =>
        queue
          .slice(from)
          .filter((copy) => copy[0][0] === id && (copy[0][1] || start).indexOf(start) == 0)
          .slice(-1)
          .some((copy) => (taking.take(copy), resolve(), true));
      if (takeCopy(0, link.href)) return;

      const known = queue.length;
      const done = (event: Event): void => {
        if (takeCopy(known, '')) return;
        // The same error as webpack's, since sites and plugins check for it.
        const type = event.type == 'load' ? 'missing' : event.type;
        const error: Error & { type?: string; request?: string } = new Error(
          'Loading chunk ' + id + ' failed.\n(' + type + ': ' + url + ')',
        );
        error.name = 'ChunkLoadError';
        error.type = type;
        error.request = url;
        reject(error);
      };
      webpack.l(url, done, url, id, priority);
    });
  };
}
