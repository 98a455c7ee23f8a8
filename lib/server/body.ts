import type { IncomingMessage } from 'node:http';

/** A request's text, or nothing if it has more bytes than `limit`. */
export async function readBody(
  request: IncomingMessage & { body?: unknown },
  limit: number,
): Promise<string | undefined> {
  if (Number(request.headers['content-length']) > limit) return undefined;
  // A body parser earlier in the app may have read it.
  const { readableEnded, body = '' } = request;
  const chunks = readableEnded ? [toBytes(body)] : request.iterator({ destroyOnReturn: false });
  const read: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks as AsyncIterable<Buffer>) {
    if ((size += chunk.length) > limit) return undefined;
    read.push(chunk);
  }
  return Buffer.concat(read).toString();
}

const toBytes = (body: unknown): Buffer =>
  Buffer.isBuffer(body)
    ? body
    : Buffer.from(typeof body === 'string' ? body : JSON.stringify(body));
