/** An export path names an export, or a part of one: `debounce`, `units.metres`, or `*` for all. */
import { percentEscape } from '../percent-escape';

export const WHOLE = '*';

export function formatPath(segments: readonly string[]): string {
  if (segments.length === 0) return WHOLE;
  return segments.map((segment) => segment.replace(/[%.*]/g, percentEscape)).join('.');
}

export function parsePath(path: string): string[] {
  if (path === WHOLE) return [];
  return path.split('.').map((segment) => segment.replace(/%(25|2e|2a)/g, decodeURIComponent));
}

export function covers(paths: ReadonlySet<string>, path: string): boolean {
  return paths.has(path) || isInsideAnother(path, paths);
}

/** The fewest paths that cover the same. */
export function simplify(paths: ReadonlySet<string>): Set<string> {
  return new Set([...paths].filter((path) => !isInsideAnother(path, paths)));
}

function isInsideAnother(path: string, paths: ReadonlySet<string>): boolean {
  if (path === WHOLE) return false;
  for (let end = path.indexOf('.'); end >= 0; end = path.indexOf('.', end + 1)) {
    if (paths.has(path.slice(0, end))) return true;
  }
  return paths.has(WHOLE);
}
