/** The two ways to reach the main process: the desktop's bridge, or a WebSocket that carries the page's token. */
import { type DesktopBridge, type EventMessage, type Reply, type Request, ROUTES } from '../../main/api/contract.ts';

declare global {
  interface Window {
    periphon?: DesktopBridge;
  }
}

interface LinkListener {
  onOpen(): void;
  onMessage(message: Reply | EventMessage): void;
  onClose(): void;
}

export type Send = (request: Request) => void;

/** The server gives no page at all to an address without it. */
const token = new URLSearchParams(location.search).get('token');

export function routeUrl(route: string, query: Readonly<Record<string, string>> = {}): string {
  return `${location.origin}${route}?${new URLSearchParams({ ...query, token: token ?? '' })}`;
}

export function openLink(listener: LinkListener): Send {
  const bridge = window.periphon;
  if (bridge) {
    bridge.listen(listener.onMessage);
    queueMicrotask(listener.onOpen);
    return (request) => bridge.send(request);
  }
  const socket = new WebSocket(routeUrl(ROUTES.socket).replace(/^http/, 'ws'));
  socket.addEventListener('open', listener.onOpen);
  socket.addEventListener('message', (event) => listener.onMessage(JSON.parse(event.data)));
  socket.addEventListener('close', listener.onClose);
  return (request) => socket.send(JSON.stringify(request));
}
