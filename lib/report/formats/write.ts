import fs from 'node:fs';
import { pluginErrors } from '../../shared/errors';
import { describeCause } from '../../shared/errors/plugin-error';
import { disk } from '../../shared/files/disk';
import { replaceFile } from '../../shared/files/replace-file';

/** How each form begins. A state's builds are no list. */
const SIGNATURE = /Core library report|"builds": \[/;

/** `source` is the option or the flag that named the file. */
export function writeReport(file: string, text: string, source: string): void {
  try {
    // A name such as webpack.config.js or README.md is more likely a slip than a wish.
    const old = fs.existsSync(file) ? disk.readFileSync(file, 'utf8') : '';
    if (old.trim() && !SIGNATURE.test(old.slice(0, 1000)))
      throw new Error('another file has that name');
    replaceFile(file, text);
  } catch (error) {
    throw pluginErrors.reportUnwritable(file, describeCause(error), source);
  }
}
