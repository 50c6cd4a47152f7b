/** The window in a browser: the API over a WebSocket, on loopback only. */
import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type WebSocket, WebSocketServer } from 'ws';
import { messageOf, PeriphonError } from '../../dsp/core/errors.ts';
import { type EventMessage, ROUTES } from '../api/contract.ts';
import { type Host, toOpenPath } from '../api/host.ts';
import { Workstation } from '../api/workstation.ts';
import { SettingsFile } from '../files/documents/settings.ts';
import { authorize, makeToken } from './guard.ts';
import { respond } from './routes.ts';

const MAX_MESSAGE_BYTES = 16 * 2 ** 20;
/** A client this far behind, such as a frozen tab, misses meter frames until it has caught up. */
const BACKLOG_BYTES = 2 ** 20;

export interface ServeOptions {
  /** 0 takes any free one. */
  readonly port: number;
  readonly openPaths: readonly string[];
}

export interface RunningServer {
  /** With the token. */
  readonly address: string;
  close(): Promise<void>;
}

function browserHost(openPaths: readonly string[]): Host {
  const waiting = openPaths.map(toOpenPath);
  const desktopOnly = (): never => {
    throw new PeriphonError("A served window cannot use this machine's dialogs or file manager; use the desktop app.");
  };
  return {
    kind: 'browser',
    defaultFolder: process.cwd(),
    takeOpenPaths: (): string[] => waiting.splice(0),
    // The browser owns the tab: the page sets its title and guards its closing.
    setDocument: (): void => {},
    closeWindow: (): void => {},
    chooseFiles: desktopOnly,
    chooseSavePath: desktopOnly,
    reveal: desktopOnly,
  };
}

async function listen(server: Server, port: number): Promise<number> {
  try {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    return (server.address() as AddressInfo).port;
  } catch (error) {
    const cause = (error as NodeJS.ErrnoException).code === 'EADDRINUSE' ? 'it is in use' : messageOf(error);
    throw new PeriphonError(`Cannot serve on port ${port}: ${cause}; choose another, or leave out --port.`);
  }
}

function handleClient(client: WebSocket, workstation: Workstation): void {
  client.on('error', () => client.terminate());
  client.on('message', async (bytes) => {
    let message: unknown;
    try {
      message = JSON.parse(String(bytes));
    } catch {
      return;
    }
    const reply = await workstation.answer(message);
    if (reply) client.send(JSON.stringify(reply));
  });
}

export async function startServer(options: ServeOptions): Promise<RunningServer> {
  const settings = await SettingsFile.load();
  const state = { token: makeToken(), exportedPaths: new Set<string>() };
  const sockets = new WebSocketServer({ noServer: true, maxPayload: MAX_MESSAGE_BYTES });
  // A long upload must not be cut off.
  const server = createServer({ requestTimeout: 0 }, (request, response) => respond(request, response, state));
  const port = await listen(server, options.port);

  const broadcast = (message: EventMessage): void => {
    if (message.event === 'exports') {
      for (const path of message.data.flatMap((job) => job.result?.files ?? [])) state.exportedPaths.add(path);
    }
    const text = JSON.stringify(message);
    for (const client of sockets.clients) {
      if (message.event !== 'meters' || client.bufferedAmount < BACKLOG_BYTES) client.send(text);
    }
  };
  const workstation = new Workstation(browserHost(options.openPaths), settings, broadcast);

  server.on('upgrade', (request, socket, head) => {
    socket.on('error', () => socket.destroy());
    if (authorize(request, state.token)?.path !== ROUTES.socket) {
      socket.end('HTTP/1.1 403 Forbidden\r\nConnection: close\r\n\r\n', () => socket.destroy());
      return;
    }
    sockets.handleUpgrade(request, socket, head, (client) => {
      handleClient(client, workstation);
      client.on('close', () => sockets.clients.size === 0 && workstation.silence());
    });
  });

  return {
    address: `http://127.0.0.1:${port}/?token=${state.token}`,
    close: async (): Promise<void> => {
      for (const client of sockets.clients) client.terminate();
      server.close().closeAllConnections();
      await workstation.close();
    },
  };
}
