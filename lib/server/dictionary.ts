/** The headers of Compression Dictionary Transport: RFC 9842, sections 2 and 9.3. */
import type { IncomingMessage, ServerResponse } from 'node:http';
import { HASH, hashesIn, withoutQuery } from '../shared/names/hashes';
import { percentEscape } from '../shared/percent-escape';
import { escapeRegExp } from '../shared/regexp';
import type { ImmutableFile } from './manifest-cache';

/** A byte sequence of RFC 9651. Its padding is optional. */
const SHA_256 = /^:([A-Za-z0-9+/]{43})=?:$/;

/** The hash, in hex, of the dictionary that the response may be compressed with. */
export function offeredDictionary(
  request: IncomingMessage,
  response: ServerResponse,
): string | undefined {
  const [, hash] = SHA_256.exec(String(request.headers['available-dictionary'])) ?? [];
  if (!hash || !isReadable(request, response)) return undefined;
  return Buffer.from(hash, 'base64').toString('hex');
}

/** A page must not learn from a patch's size what it may not read. */
function isReadable({ headers }: IncomingMessage, response: ServerResponse): boolean {
  const { 'sec-fetch-site': site, 'sec-fetch-mode': mode, origin } = headers;
  if (!site || site === 'same-origin') return true;
  if (!mode || mode === 'navigate' || mode === 'same-origin') return true;
  const allowed = response.getHeader('Access-Control-Allow-Origin');
  return mode === 'cors' && origin !== undefined && (allowed === '*' || allowed === origin);
}

/** The value of `Use-As-Dictionary`. `urlPath` is the whole path, as the browser wrote it. */
export function useAsDictionary(file: ImmutableFile, urlPath: string): string {
  const [names, templates] = [file.name, file.template].map((each) =>
    withoutQuery(each).split('/'),
  ) as [string[], string[]];
  const steps = urlPath.split('/');
  const mount = steps.splice(0, steps.length - names.length);
  const own = steps.map((step, index) =>
    toPattern(step, hashesIn(names[index] ?? '', templates[index] ?? '')),
  );

  const seen = publicMount(file.publicPath) ?? mount;
  // A proxy has changed the path, or the page has. A relative pattern holds either way.
  const isRelative = seen.join() !== mount.join() && !templates.slice(0, -1).join().includes(HASH);
  const parts = isRelative ? own.slice(-1) : [...seen.map((step) => toPattern(step, [])), ...own];
  const match = parts.join('/');
  return `match="${match.replace(/[\\"]/g, '\\$&')}"`;
}

/** One step of a URL pattern, with a wildcard for each hash. */
function toPattern(step: string, hashes: string[]): string {
  const pieces =
    hashes.length > 0
      ? step.split(new RegExp(`(?:${hashes.map(escapeRegExp).join('|')})+`))
      : [step];
  return pieces
    .map((piece) =>
      piece
        .replace(/[^!-~]/g, (byte) => percentEscape(byte).toUpperCase())
        .replace(/[*+(){}\\]/g, '\\$&')
        // Outside braces even an escaped colon would end a scheme.
        .replaceAll(':', '{\\:}'),
    )
    .join('*');
}

/** The steps of the path that the build has browsers ask for, if it names one. */
function publicMount(publicPath: string): string[] | undefined {
  const base = 'https://site/';
  if (!/^(\/|https?:)/.test(publicPath) || !URL.canParse(publicPath, base)) return undefined;
  return new URL(publicPath, base).pathname.split('/').slice(0, -1);
}
