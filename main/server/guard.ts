/** Who may use a served window: a client on this machine that has the token, and no page of another origin. */
import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export interface AuthorizedRequest {
  /** Without the token, where that came as the first part of the path. */
  readonly path: string;
  readonly query: URLSearchParams;
  readonly host: string;
}

export function makeToken(): string {
  return randomBytes(24).toString('hex');
}

function isToken(text: string | null, token: string): boolean {
  const given = Buffer.from(text ?? '');
  return given.length === token.length && timingSafeEqual(given, Buffer.from(token));
}

/**
 * The page's own files carry the token in their path, because a style sheet cannot add a query to its fonts.
 * A cookie would not do: browsers send it to every other port of this machine.
 */
export function authorize(request: IncomingMessage, token: string): AuthorizedRequest | null {
  const { host = '', origin } = request.headers;
  // Any other host name may be DNS rebinding. The port may differ: an SSH tunnel changes it.
  if (!/^(127\.0\.0\.1|localhost)(:\d{1,5})?$/.test(host)) return null;
  if (origin !== undefined && origin !== `http://${host}`) return null;
  const [, path = '', search = ''] = /^([^?]*)\??(.*)$/s.exec(request.url ?? '') ?? [];
  const query = new URLSearchParams(search);
  if (isToken(query.get('token'), token)) return { path, query, host };
  return isToken(path.split('/')[1] ?? null, token) ? { path: path.slice(token.length + 1), query, host } : null;
}
