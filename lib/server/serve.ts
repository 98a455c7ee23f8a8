import type { IncomingMessage, ServerResponse } from 'node:http';
import path from 'node:path';
import { contentType } from 'mime-types';
import Negotiator from 'negotiator';
import send from 'send';
import { pluginErrors } from '../shared/errors';
import { DEFAULT_MANIFEST } from '../shared/manifest';
import { offeredDictionary, useAsDictionary } from './dictionary';
import { identify, ManifestCache, type ImmutableFile } from './manifest-cache';
import { fileAt, isFileWithin, splitUrl } from './paths';

export interface ServeOptions {
  /** The folder that webpack's `output.path` is deployed to. */
  root: string;
  /** The manifest's name in `root`, or one for each build there. Default `core-library.manifest.json`. */
  manifest?: string | string[];
}

export type Next = (error?: unknown) => void;

/** Without `next`, it answers what it cannot serve with an error status. */
export type Handler = (request: IncomingMessage, response: ServerResponse, next?: Next) => void;

interface Variant {
  file: string;
  encoding: string;
}

/** In the order in which they are preferred. */
const PRECOMPRESSED = [
  { encoding: 'br', ending: '.br' },
  { encoding: 'zstd', ending: '.zst' },
  { encoding: 'gzip', ending: '.gz' },
];

/** A Connect and Express handler for built files and their patches. */
export function serve(options: ServeOptions): Handler {
  const { root, manifests } = checkOptions(options);
  const manifestCaches = manifests.map((name) => new ManifestCache(path.resolve(root, name)));

  async function respond(
    request: IncomingMessage,
    response: ServerResponse,
    next: Next,
  ): Promise<void> {
    const lists = await Promise.all(manifestCaches.map((each) => each.current()));
    const [urlPath, query] = splitUrl(request.url);
    const file = fileAt(urlPath);
    const isRead = request.method === 'GET' || request.method === 'HEAD';
    if (!isRead || !file || !(await isFileWithin(root, file))) return next();

    const immutable = identify(
      file,
      query,
      lists.flatMap((list) => list ?? []),
    );
    const variant = await firstWithin(root, variantsOf(file, immutable, request, response));
    const headers = {
      'Content-Type': contentType(path.extname(file)) || 'application/octet-stream',
      'Content-Encoding': variant?.encoding,
      'Cache-Control': immutable ? 'public, max-age=31536000, immutable' : 'no-cache',
      'Use-As-Dictionary': immutable?.isDictionary
        ? useAsDictionary(immutable, splitUrl(originalUrlOf(request))[0])
        : undefined,
    };
    const varies = `Accept-Encoding${immutable?.isDictionary ? ', Available-Dictionary' : ''}`;

    const before = response.getHeaders();
    const encoded = (variant?.file ?? file).split('/').map(encodeURIComponent).join('/');
    send(request, encoded, { root, index: false })
      .on('headers', () => {
        for (const [name, value] of Object.entries(headers)) {
          if (value) response.setHeader(name, value);
        }
        response.setHeader('Vary', [before.vary ?? [], varies].flat().join(', '));
      })
      .on('error', (error: HttpError) => {
        if (response.headersSent) return response.destroy();
        // An error page must not be cached, decoded or kept as the file.
        for (const name of response.getHeaderNames()) {
          const value = before[name];
          if (value === undefined) response.removeHeader(name);
          else response.setHeader(name, value);
        }
        if (error.status === 404) return next();
        if (error.status >= 500) return next(error);
        response.writeHead(error.status, error.headers).end();
      })
      .pipe(response);
  }

  return (request, response, next) => {
    const pass: Next = next ?? ((error) => void response.writeHead(error ? 500 : 404).end());
    respond(request, response, pass).catch(pass);
  };
}

interface HttpError {
  status: number;
  headers?: Record<string, string>;
}

function checkOptions(options: Partial<ServeOptions> | undefined): {
  root: string;
  manifests: string[];
} {
  const { root, manifest = DEFAULT_MANIFEST, ...others } = options ?? {};
  const [unknown] = Object.keys(others);
  const isName = (value: unknown): value is string => typeof value === 'string' && value !== '';
  const manifests = [manifest].flat();
  if (!isName(root)) throw pluginErrors.badServeOption('root', 'the path of the built files');
  if (!manifests.every(isName))
    throw pluginErrors.badServeOption('manifest', 'one or more file names');
  if (unknown) throw pluginErrors.unknownServeOption(unknown);
  return { root: path.resolve(root), manifests };
}

/** Connect and Express take the path that they mount a handler at out of `url`. */
const originalUrlOf = (request: IncomingMessage & { originalUrl?: string }): string | undefined =>
  request.originalUrl ?? request.url;

async function firstWithin(root: string, variants: Variant[]): Promise<Variant | undefined> {
  for (const variant of variants) if (await isFileWithin(root, variant.file)) return variant;
  return undefined;
}

/** The encoded forms that the request accepts, smallest first. */
function variantsOf(
  file: string,
  immutable: ImmutableFile | undefined,
  request: IncomingMessage,
  response: ServerResponse,
): Variant[] {
  if (request.headers.range) return [];
  // Only what it names: a client that sends `*` does not mean a dictionary.
  const accepted = new Negotiator(request).encodings().map((each) => each.toLowerCase());
  const dictionary = offeredDictionary(request, response);
  return [
    ...(immutable?.patches ?? [])
      .filter(({ from }) => from === dictionary)
      .map((patch) => ({ file: patch.file, encoding: 'dcz' })),
    ...PRECOMPRESSED.map(({ encoding, ending }) => ({ file: file + ending, encoding })),
  ].filter(({ encoding }) => accepted.includes(encoding));
}
