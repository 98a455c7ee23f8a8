import path from 'node:path';
import type { Compiler } from 'webpack';
import { describeValue } from '../../../bundler/webpack/config/values';

/** The steps up in a text, and what follows them as far as it is spelled out. */
const PARENT_STEPS = /(?<![.\w])((?:\.\.(?:[/\\]+|(?![.\w])))+)([^/\\[$"'`]*)/g;
/** It shapes URLs, and no file's place. */
const PUBLIC_PATH = /"publicPath":"(?:[^"\\]|\\.)*"/g;

/**
 * Whether a stored file may be emitted under this name. Names such as `../css/[name].css` are usual,
 * so one may climb out of the output folder to where a text in the config does.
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
