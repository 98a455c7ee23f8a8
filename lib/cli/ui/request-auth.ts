/** The UI writes files and runs the config, so only the person who started it may use it. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import { TOKEN_HEADER } from '../../report/protocol';
import { sha256 } from '../../shared/sha256';

export class RequestAuth {
  readonly token = randomBytes(24).toString('base64url');

  /** Why the request is refused, if it is. `query` is given where a link may carry the token. */
  refusalOf({ headers, socket }: IncomingMessage, query?: URLSearchParams): string | undefined {
    const { host = '', origin } = headers;
    // A site can point its own name at this machine, but the browser then sends that name.
    const hosts = ['127.0.0.1', 'localhost'].map(
      (name) => new URL(`http://${name}:${socket.localPort}`).host,
    );
    if (!hosts.includes(host)) return `The Host header must be ${hosts.join(' or ')}.`;
    if (origin !== undefined && origin !== `http://${host}`)
      return 'Another site may not use this one.';

    const given = query ? query.get('token') : headers[TOKEN_HEADER];
    const digestOf = (text: unknown): Buffer => Buffer.from(sha256(String(text)));
    return timingSafeEqual(digestOf(given), digestOf(this.token))
      ? undefined
      : 'The token is missing or out of date. Open the address that "core-library ui" printed.';
  }
}
