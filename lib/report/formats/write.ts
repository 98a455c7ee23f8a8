import fs from 'node:fs';
import { pluginErrors } from '../../shared/errors';
import { describeCause } from '../../shared/errors/plugin-error';
import { disk } from '../../shared/files/disk';
import { replaceFile } from '../../shared/files/replace-file';

/** Recognises an earlier report in any format. A state file has `builds` too, but not as a list. */
const SIGNATURE = /Core library report|"builds": \[/;

/** `source` is the option or the flag that named the file. */
export function writeReport(file: string, text: string, source: string): void {
  try {
    // Overwrite only a report: a name such as webpack.config.js is probably a mistake.
    const old = fs.existsSync(file) ? disk.readFileSync(file, 'utf8') : '';
    if (old.trim() && !SIGNATURE.test(old.slice(0, 1000)))
      throw new Error('another file has that name');
    replaceFile(file, text);
  } catch (error) {
    throw pluginErrors.reportUnwritable(file, describeCause(error), source);
  }
}
