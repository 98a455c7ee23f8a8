import http, { type IncomingMessage, type ServerResponse } from 'node:http';
import { toHtml } from '../../report/formats/html';
import type { Routes, Status } from '../../report/protocol';
import { readBody } from '../../server/body';
import { splitUrl } from '../../server/paths';
import { describeCause, PluginError } from '../../shared/errors';
import { listOf, object, parseJson, string, validate } from '../../shared/validate';
import { editSchema } from '../../state/choices-format';
import type { Builder } from './builder';
import type { RequestAuth } from './request-auth';
import type { UiSession } from './session';

const BODY_LIMIT_IN_BYTES = 1_000_000;
const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

class RequestError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const predictSchema = object({ edits: listOf(editSchema) });
const saveSchema = object({ edits: listOf(editSchema), stateVersion: string });

const badRequest = (cause: string): Error =>
  new RequestError(400, `The request cannot be used: ${cause}.`);

type Handlers = { [Route in keyof Routes]: (body: unknown) => Routes[Route][1] };

export function createServer(session: UiSession, builder: Builder, auth: RequestAuth): http.Server {
  const status = (): Status => ({ stamp: session.stamp, progress: builder.progress });
  const handlers: Handlers = {
    'GET /api/status': status,
    'GET /api/report': () => session.snapshot,
    'POST /api/predict': (body) => session.predict(validate(predictSchema, body, badRequest).edits),
    'POST /api/save': (body) => {
      const { edits, stateVersion } = validate(saveSchema, body, badRequest);
      if (session.save(edits, stateVersion)) return session.snapshot;
      throw new RequestError(
        409,
        'The state has changed since you began to edit, so nothing was saved. The page now shows the new state with your edits. Check them, and save again.',
      );
    },
    'POST /api/rebuild': () => (builder.start(), status()),
  };

  async function answerTo(request: IncomingMessage): Promise<[type: string, body: string]> {
    const [path, query] = splitUrl(request.url);
    const route = `${request.method} ${path}`;
    const refusal = auth.refusalOf(
      request,
      route === 'GET /' ? new URLSearchParams(query) : undefined,
    );
    if (refusal) throw new RequestError(403, refusal);
    if (route === 'GET /') return ['text/html', toHtml()];
    if (!Object.hasOwn(handlers, route)) throw new RequestError(404, 'Not found.');
    const body = request.method === 'POST' ? await readJson(request) : {};
    return ['application/json', JSON.stringify(handlers[route as keyof Routes](body))];
  }

  return http.createServer((request, response) => {
    answerTo(request).then(
      ([type, body]) => send(response, 200, type, body),
      (error: unknown) => {
        const code =
          error instanceof RequestError ? error.status : error instanceof PluginError ? 503 : 500;
        send(response.setHeader('Connection', 'close'), code, 'text/plain', describeCause(error));
      },
    );
  });
}

async function readJson(request: IncomingMessage): Promise<unknown> {
  const body = await readBody(request, BODY_LIMIT_IN_BYTES);
  if (body === undefined) {
    const message = `A request may have ${BODY_LIMIT_IN_BYTES} bytes. Save fewer edits at once.`;
    throw new RequestError(413, message);
  }
  const json = parseJson(body);
  if (json === undefined) throw new RequestError(400, 'The request is not JSON.');
  return json;
}

function send(response: ServerResponse, status: number, type: string, body: string): void {
  response.writeHead(status, { ...HEADERS, 'Content-Type': `${type}; charset=utf-8` }).end(body);
}
