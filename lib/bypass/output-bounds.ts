import path from 'node:path';
import type { Compiler } from 'webpack';
import { describeValue } from '../inputs/fingerprint';

/**
 * Whether a stored file may be emitted under this name. Names such as `../css/[name].css` are usual,
 * so one may climb out of the output folder as far as a text in the config does.
 */
export function isWithinOutput(name: string, { options, context }: Compiler): boolean {
  if (path.win32.isAbsolute(name) || /^\w:/.test(name)) return false;
  const parts = path.posix.normalize(name.replace(/[?#].*/s, '').replaceAll('\\', '/')).split('/');
  const levels = parts.filter((part) => part === '..').length;
  if (levels === 0) return true;

  const { output, module, plugins } = options;
  const holders = [{ ...output, path: '' }, module.generator, ...module.rules, ...plugins];
  const climb = new RegExp(`(?<!\\.)(\\.\\.[/\\\\]+){${levels - 1}}\\.\\.(?!\\.)`);
  return holders.some((each) => climb.test(describeValue(each, context)));
}
