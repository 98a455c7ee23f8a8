import { Script } from 'node:vm';

export type Added = 'none' | 'statements' | 'wrapper';

/**
 * What a plugin has put around a script's text.
 *
 * - `none`: comments, a directive, or the id by which an error tracker finds the file's source map.
 *   So is a text that was rewritten, as by a minimizer.
 * - `statements`: code that runs each time that a file with it runs.
 * - `wrapper`: code that the text now stands in, such as `(function ($) {` and `})(jQuery)`.
 */
export function addedCode(before: string, after: string): Added {
  const start = after.indexOf(before);
  if (start < 0) return 'none';
  return kindOfCode([after.slice(0, start), after.slice(start + before.length)]);
}

export function kindOfCode(parts: string[]): Added {
  const isInert = (part: string): boolean =>
    /debug_?id/i.test(part) ||
    !part.replace(/\/\*[^]*?\*\/|\/\/.*|(["'])use strict\1|^#!.*|[\s;]/g, '');
  if (parts.every(isInert)) return 'none';
  return parts.every(isScript) ? 'statements' : 'wrapper';
}

/** It is parsed, and not run. */
function isScript(code: string): boolean {
  try {
    new Script(code);
    return true;
  } catch {
    return false;
  }
}
