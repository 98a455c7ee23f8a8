import { createHash } from 'node:crypto';

/** Line endings are left out, since a checkout on Windows changes them. */
export function hashOf(content: string | Buffer): string {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  const hash = createHash('sha1');
  if (bytes.includes(13)) hash.update(bytes.toString('latin1').replaceAll('\r\n', '\n'), 'latin1');
  else hash.update(bytes);
  return hash.digest('base64url').slice(0, 12);
}
