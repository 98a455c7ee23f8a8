/** From a URL to a file that may be served. */
import fs from 'node:fs/promises';
import path from 'node:path';

export function splitUrl(url = ''): [path: string, query: string] {
  const [, urlPath = '', query = ''] = /^(?:https?:\/\/[^/]*)?([^?#]*)([^#]*)/.exec(url) ?? [];
  return [urlPath, query];
}

/** Nothing for a path that is malformed, or leads upward or to a hidden file. */
export function fileAt(urlPath: string): string | undefined {
  try {
    const steps = urlPath.replace(/\/$/, '/index.html').split('/').slice(1).map(decodeURIComponent);
    return steps.some((step) => /^$|^\.|[/\\\0]/.test(step)) ? undefined : steps.join('/');
  } catch {
    return undefined;
  }
}

/** Links are followed, and must end inside the root, which may be one itself. */
export async function isFileWithin(root: string, file: string): Promise<boolean> {
  try {
    const [top, real] = await Promise.all([fs.realpath(root), fs.realpath(path.join(root, file))]);
    return real.startsWith(path.join(top, path.sep)) && (await fs.stat(real)).isFile();
  } catch {
    return false;
  }
}
