/**
 * Once the page has loaded, logs the bundles that it has no tag for. `next` may load them
 * meanwhile. `self.console` survives a minimizer's `drop_console`.
 */
export default function nameMissing(
  names: Record<string, string>,
  folder: string,
  next?: OnEntry,
): OnEntry {
  const said: Record<string, boolean> = {};
  return (entry) => {
    const unlisted = entry.lacking().filter((id) => !entry.listed(id));
    const check = (): void =>
      unlisted.forEach((id) => {
        const isLacking = entry.lacking().indexOf(id) >= 0;
        // A tag that comes after the entry's is found only now.
        if (entry.listed(id) || said[id] || !(isLacking || entry.urls[id])) return;
        said[id] = true;
        self.console[isLacking ? 'error' : 'warn'](
          '[core-library] An entry ' +
            (isLacking ? 'cannot start' : 'started late') +
            ': this page lacks a script tag for ' +
            (names[id] ? folder + names[id] : id) +
            ". Add it, or set onMissing: 'load'.",
        );
      });
    if (unlisted.length) {
      // An entry injected into a loaded page has no later event to wait for, so use a timer.
      if (self.document && document.readyState != 'complete') addEventListener('load', check);
      else setTimeout(check, 5000);
    }
    return next && next(entry);
  };
}
