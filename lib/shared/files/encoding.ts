/** Reads UTF-8 or UTF-16, with or without a mark. `fail` makes the error for anything else. */
export function decode(bytes: Buffer, fail: (cause: string) => Error): string {
  const encoding = detectEncoding(bytes);
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    const [readable = ''] = new TextDecoder(encoding).decode(bytes).split('\ufffd');
    const line = readable.split('\n').length;
    throw fail(`line ${line} is not valid ${encoding.toUpperCase()} text`);
  }
}

/** Our files start with an ASCII character, so UTF-16 shows by a zero byte even with no mark. */
export function detectEncoding([first, second]: Buffer): string {
  if ((first === 0xff && second === 0xfe) || (first && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || (first === 0 && second)) return 'utf-16be';
  return 'utf-8';
}
