export type Note = (kind: 'entries' | 'chunks', name: string) => void;

/** One view of a page. All the runtimes of a build share it. */
interface OpenView {
  report: { view: string; build: string; path: string; entries: string[]; chunks: string[] };
  /** What a relative URL starts from. */
  base: string;
  isDue?: boolean;
  send: () => void;
}

/**
 * Returns a function that adds an entry or a lazy chunk to the page's report, and sends the report
 * soon.
 */
export default function makeNote(
  build: string,
  url: string,
  followsScript: boolean,
  longestPath: number,
): Note {
  // Long enough for a page's entries to start, and short enough for someone who clicks on at once.
  const delay = 200;
  const key = 'core-library view of ' + build;

  const open = (): OpenView => {
    const script = document.currentScript as HTMLScriptElement | null;
    const path = location.pathname.slice(0, longestPath);
    const view: OpenView = {
      report: { view: Math.random().toString(36).slice(2), build, path, entries: [], chunks: [] },
      base: (followsScript && script && script.src) || location.href,
      send: () => {
        if (!view.isDue || !view.report.entries.length) return;
        view.isDue = false;
        try {
          navigator.sendBeacon(new URL(url, view.base).href, JSON.stringify(view.report));
        } catch {
          // A page must work even if it cannot report.
        }
      },
    };
    addEventListener('pagehide', view.send);
    return view;
  };

  return (kind, name) => {
    if (typeof document == 'undefined' || !('sendBeacon' in navigator)) return;
    if (!/^https?:/.test(location.protocol)) return;
    const view = ((self as unknown as Record<string, OpenView | undefined>)[key] ||= open());
    if (view.report[kind].indexOf(name) >= 0) return;
    view.report[kind].push(name);
    view.isDue = true;
    setTimeout(view.send, delay);
  };
}
