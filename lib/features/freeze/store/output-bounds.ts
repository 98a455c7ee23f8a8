import path from 'node:path';
import type { Compiler } from 'webpack';
import { describeValue } from '../../../bundler/webpack/config/values';

/** A run of `../` and the literal text after it: `../` and `css` in `../css/[name].css`. */
const PARENT_STEPS = /(?<![.\w])((?:\.\.(?:[/\\]+|(?![.\w])))+)([^/\\[$"'`]*)/g;
/** `publicPath` affects only URLs, not where files are written. */
const PUBLIC_PATH = /"publicPath":"(?:[^"\\]|\\.)*"/g;

/**
 * Whether a stored file may be emitted under this name. A name may lead out of the output folder
 * only to where a string in the config does, such as `../css/[name].css`.
 */
export function isWithinOutput(name: string, compiler: Compiler): boolean {
  if (path.win32.isAbsolute(name) || /^\w:|\0/.test(name)) return false;
  // Earlier releases of webpack keep a fragment in the file's name.
  return [/\?.*/s, /[?#].*/s].every((ending) => {
    const file = path.posix.normalize(name.replace(ending, '').replaceAll('\\', '/'));
    const steps = file.split('/');
    const levels = steps.filter((step) => step === '..').length;
    if (['', '.', '..'].includes(steps.at(-1) ?? '')) return false;
    return levels === 0 || isNamedInConfig(levels, steps[levels] ?? '', compiler);
  });
}

function isNamedInConfig(levels: number, next: string, { options, context }: Compiler): boolean {
  const { output, module, plugins } = options;
  const configParts = [{ ...output, path: '' }, module.generator, ...module.rules, ...plugins];
  return configParts.some((configPart) =>
    [...describeValue(configPart, context).replace(PUBLIC_PATH, '').matchAll(PARENT_STEPS)].some(
      ([, parentSteps = '', start = '']) =>
        parentSteps.split('..').length > levels && next.startsWith(start),
    ),
  );
}
