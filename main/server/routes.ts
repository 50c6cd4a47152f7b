import type { IncomingMessage, ServerResponse } from 'node:http';
import { messageOf } from '../../dsp/core/errors.ts';
import { ROUTES } from '../api/contract.ts';
import { GUARD_HEADERS, readPage, readPageAsset } from '../api/page.ts';
import { type AuthorizedRequest, authorize } from './guard.ts';
import { receiveUpload, sendDownload } from './transfers.ts';

export interface ServerState {
  readonly token: string;
  /** The only files that may be downloaded. */
  readonly exportedPaths: ReadonlySet<string>;
}

function sendJson(response: ServerResponse, status: number, value: object): void {
  response.writeHead(status, { ...GUARD_HEADERS, 'Content-Type': 'application/json' }).end(JSON.stringify(value));
}

async function route(
  request: IncomingMessage,
  response: ServerResponse,
  authorized: AuthorizedRequest,
  state: ServerState,
): Promise<void> {
  const { path, query, host } = authorized;
  if (request.method === 'POST' && path === ROUTES.upload) {
    return sendJson(response, 200, { path: await receiveUpload(request, query.get('name') ?? '') });
  }
  if (request.method !== 'GET') return sendJson(response, 405, { error: `${path} takes no ${request.method}.` });
  if (path === ROUTES.download) {
    const wanted = query.get('path') ?? '';
    if (state.exportedPaths.has(wanted)) return sendDownload(response, wanted);
    return sendJson(response, 404, { error: 'Only what this run has exported can be downloaded; export it again.' });
  }
  const file = await (path === '/'
    ? readPage(`/${state.token}/`, `'self' ws://${host}`)
    : readPageAsset(path.slice(1)));
  if (!file) return sendJson(response, 404, { error: 'There is no such page.' });
  response.writeHead(200, file.headers).end(file.body);
}

export function respond(request: IncomingMessage, response: ServerResponse, state: ServerState): void {
  const authorized = authorize(request, state.token);
  if (!authorized) {
    response.writeHead(403, { ...GUARD_HEADERS, 'Content-Type': 'text/plain; charset=utf-8', Connection: 'close' });
    response.end('Open the whole address that Periphon printed, token included. Each run has a new one.\n');
    return;
  }
  route(request, response, authorized, state).catch((error) => {
    if (response.headersSent) response.destroy();
    else sendJson(response, 500, { error: messageOf(error) });
  });
}
