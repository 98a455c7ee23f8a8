/** A config of Symfony Encore takes its mode from the `encore` command, so we set it as that command would. */
import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const ENCORE = '@symfony/webpack-encore';

interface Encore {
  configureRuntimeEnvironment(environment: string): void;
}

/** Call it before the config is loaded. Without a mode, it does as `encore production` does. */
export async function prepareEncore(configFile: string, mode: string | undefined): Promise<void> {
  const mentions = (file: string): boolean =>
    fs.statSync(file, { throwIfNoEntry: false })?.isFile() === true &&
    fs.readFileSync(file, 'utf8').includes(ENCORE);
  if (![configFile, path.join(path.dirname(configFile), 'package.json')].some(mentions)) return;
  let main: string;
  try {
    main = createRequire(configFile).resolve(ENCORE);
  } catch {
    // If the config needs it, loading the config will say so.
    return;
  }
  // Encore ends the process if it is asked for a field that it lacks, so it must not be awaited.
  const { default: encore } = (await import(pathToFileURL(main).href)) as { default: Encore };
  encore.configureRuntimeEnvironment(mode === 'development' ? 'dev' : 'production');
}
