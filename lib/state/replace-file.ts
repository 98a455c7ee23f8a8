import { randomUUID } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/**
 * Replaces a file in one step, so that a crash or a full disk leaves the old content.
 * write-file-atomic would take the short write of a nearly full disk for success.
 */
export function replaceFile(file: string, content: string | Buffer): void {
  const existing = fs.statSync(file, { throwIfNoEntry: false });
  // A link stays a link.
  const target = existing ? fs.realpathSync(file) : file;
  const temporary = `${target}.${randomUUID().slice(0, 8)}.tmp`;
  fs.mkdirSync(path.dirname(target), { recursive: true });
  try {
    fs.writeFileSync(temporary, content, { mode: existing?.mode, flush: true });
    fs.renameSync(temporary, target);
  } finally {
    fs.rmSync(temporary, { force: true });
  }
}
