/** The page comes from a scheme of our own, so that it has a policy and an origin that cannot read local files. */
import { type IpcMainEvent, protocol, session, type WebContents } from 'electron';
import { readPage, readPageAsset } from '../api/page.ts';

const SCHEME = 'periphon';
export const PAGE_URL = `${SCHEME}://app/`;
/** For copying and pasting matrices. The audio inputs are opened by the engine, not by the page. */
const PERMISSIONS = ['clipboard-read', 'clipboard-sanitized-write'];

/** Must be called before Electron's `ready` event. */
export function registerScheme(): void {
  protocol.registerSchemesAsPrivileged([{ scheme: SCHEME, privileges: { standard: true, secure: true } }]);
}

export function servePage(): void {
  protocol.handle(SCHEME, async (request) => {
    const name = new URL(request.url).pathname.slice(1);
    const file = await (name === '' ? readPage('/', "'none'") : readPageAsset(name));
    return file
      ? new Response(new Uint8Array(file.body), { headers: file.headers })
      : new Response('', { status: 404 });
  });
  const { defaultSession } = session;
  defaultSession.setPermissionRequestHandler((_contents, name, answer) => answer(PERMISSIONS.includes(name)));
  defaultSession.setPermissionCheckHandler((_contents, name) => PERMISSIONS.includes(name));
  // Its dictionaries would be fetched from the internet.
  defaultSession.setSpellCheckerEnabled(false);
}

/** A dropped file or a link must not replace the page, or open another. */
export function confine(contents: WebContents): void {
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.on('will-navigate', (event, url) => {
    if (url !== PAGE_URL) event.preventDefault();
  });
}

export function isFromPage(event: IpcMainEvent, contents: WebContents): boolean {
  return event.sender === contents && Boolean(event.senderFrame?.url.startsWith(PAGE_URL));
}
