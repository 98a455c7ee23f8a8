import fs from 'node:fs';
import path from 'node:path';
import { upFrom } from './folders';

/** In the nearest node_modules, or under Plug'n'Play in .yarn, as webpack's own cache is. */
export function cacheFolder(start: string): string | undefined {
  for (const folder of upFrom(start)) {
    const has = (name: string): boolean => fs.existsSync(path.join(folder, name));
    const home = has('.pnp.cjs') ? '.yarn' : has('node_modules') && 'node_modules';
    if (home) return path.join(folder, home, '.cache', 'core-library-webpack-plugin');
  }
  return undefined;
}
