/** The window's own files, with the headers that keep anything else from running in it. */
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { assetPath, PACKAGE_ROOT } from '../locations.ts';

const RENDERER = join(PACKAGE_ROOT, 'dist', 'renderer');
const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.woff2': 'font/woff2',
};

export const GUARD_HEADERS: Readonly<Record<string, string>> = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy': "default-src 'none'",
  'Cross-Origin-Opener-Policy': 'same-origin',
  'Cross-Origin-Resource-Policy': 'same-origin',
  // The address holds the token.
  'Referrer-Policy': 'same-origin',
  'X-Content-Type-Options': 'nosniff',
};

export interface PageFile {
  readonly headers: Readonly<Record<string, string>>;
  readonly body: Buffer;
}

function policy(styleNonce: string, connections: string): string {
  return [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${styleNonce}'`,
    "img-src 'self' data: blob:",
    "font-src 'self'",
    `connect-src ${connections}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ].join('; ');
}

/** The page, with its files under `base`. `connections` is what its scripts may connect to, as a policy lists it. */
export async function readPage(base: string, connections: string): Promise<PageFile> {
  // Dialogs and menus add a style element of their own, and mark it with this.
  const nonce = randomBytes(16).toString('base64');
  const head = `<meta name="csp-nonce" content="${nonce}" /><link rel="icon" href="./icon.svg" /></head>`;
  const html = (await readFile(join(RENDERER, 'index.html'), 'utf8')).replace('</head>', head);
  return {
    headers: {
      ...GUARD_HEADERS,
      'Content-Type': 'text/html; charset=utf-8',
      'Content-Security-Policy': policy(nonce, connections),
    },
    body: Buffer.from(html.replaceAll('="./', `="${base}`)),
  };
}

/** A script, style sheet, font or image of the page, or `null` for any other name. */
export async function readPageAsset(name: string): Promise<PageFile | null> {
  const isIcon = name === 'icon.svg';
  const type = CONTENT_TYPES[extname(name)];
  if (!type || !(isIcon || /^assets\/[\w-][\w.-]*$/.test(name))) return null;
  const body = await readFile(isIcon ? assetPath(name) : join(RENDERER, name)).catch(() => null);
  return body && { headers: { ...GUARD_HEADERS, 'Content-Type': type }, body };
}
