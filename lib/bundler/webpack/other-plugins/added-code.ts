import { Script } from 'node:vm';

export type AddedCodeKind = 'none' | 'statements' | 'wrapper';

/**
 * What a plugin has added around a script's code.
 *
 * - `none`: only comments, a directive or an error tracker's debug id. Code that was rewritten, as
 *   by a minimizer, counts as `none` too.
 * - `statements`: code that runs once for each file that has it.
 * - `wrapper`: code that encloses the script, such as `(function ($) {` and `})(jQuery)`.
 */
export function addedCode(before: string, after: string): AddedCodeKind {
  const start = after.indexOf(before);
  if (start < 0) return 'none';
  return kindOfCode([after.slice(0, start), after.slice(start + before.length)]);
}

export function kindOfCode(parts: string[]): AddedCodeKind {
  const isInert = (part: string): boolean =>
    /debug_?id/i.test(part) ||
    !part.replace(/\/\*[^]*?\*\/|\/\/.*|(["'])use strict\1|^#!.*|[\s;]/g, '');
  if (parts.every(isInert)) return 'none';
  return parts.every(isScript) ? 'statements' : 'wrapper';
}

/** Parses the code without running it. */
function isScript(code: string): boolean {
  try {
    new Script(code);
    return true;
  } catch {
    return false;
  }
}
