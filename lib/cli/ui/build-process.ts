/** What the Rebuild button runs: each config as webpack would build it, and in bypass mode a new freeze. */
import { stripVTControlCharacters } from 'node:util';
import { describeCause } from '../../shared/errors';
import type { Given } from '../command';
import { createCompilers, logOf, runCompiler } from '../compilers';
import type { BuildMessage } from './builder';

const send = (message: BuildMessage): Promise<unknown> =>
  new Promise((resolve) => process.send?.(message, undefined, undefined, resolve));

async function buildAll(given: Given): Promise<boolean> {
  const wanted = given.get('build')?.at(-1);
  const all = await createCompilers('build', given, process);
  const compilers = all.filter(({ config }) => wanted === undefined || config.build === wanted);
  for (const [position, { compiler, config, cliRequest }] of compilers.entries()) {
    let last = '';
    new compiler.webpack.ProgressPlugin((share, stage, detail = '') => {
      const step = `${stage} ${stage === 'building' ? '' : detail}`.trim();
      if (last === (last = `${Math.round(share * 100)} ${step}`)) return;
      void send({ share: (position + share) / compilers.length, step });
    }).apply(compiler);
    const stats = await runCompiler(compiler);
    const lines = [
      ...(compilers.length > 1 ? [`${config.build}:`] : []),
      ...logOf(stats),
      stats.toString({
        all: false,
        errors: true,
        warnings: true,
        moduleTrace: true,
        colors: false,
      }),
    ];
    const output = `${stripVTControlCharacters(lines.join('\n')).trim()}\n`;
    await send({ output, stats: stats.hasErrors() ? undefined : cliRequest.stats });
    if (stats.hasErrors()) return false;
  }
  return true;
}

process.on('disconnect', () => process.exit(1));
void buildAll(new Map(JSON.parse(process.argv[2] ?? '[]') as [string, string[]][]))
  .catch((error) => send({ output: `${describeCause(error)}\n` }).then(() => false))
  // A plugin of the user's may keep a server open.
  .then((isBuilt) => process.exit(isBuilt ? 0 : 1));
