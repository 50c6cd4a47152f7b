import { once } from 'node:events';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { request } from 'node:http';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { periphon } from '../../support/cli.ts';
import { connect } from '../../support/socket.ts';
import { startServe } from '../../support/window.ts';

let home: string;
let server: Awaited<ReturnType<typeof startServe>>;
let port: string;
let token: string;

beforeAll(async () => {
  home = mkdtempSync(join(tmpdir(), 'periphon-test-home-'));
  server = await startServe([], { env: { PERIPHON_HOME: home } });
  ({ port } = new URL(server.address));
  token = new URL(server.address).searchParams.get('token');
});

afterAll(async () => {
  const { status, stderr } = await server.stop();
  rmSync(home, { recursive: true });
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(0);
});

/** Sends the path and headers as they are: `fetch` would tidy them. */
async function ask(path, { body = undefined, ...options } = {}) {
  const [response] = await once(request({ host: '127.0.0.1', port, path, ...options }).end(body), 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

function openSocket(query, headers = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/api${query}`, { headers });
  return once(socket, 'open').finally(() => socket.terminate());
}

const scriptPath = async () => /src="([^"]+)"/.exec((await ask(`/?token=${token}`)).body)[1];

test('the address is on loopback, and the page allows nothing inline or remote', async () => {
  expect(server.address).toMatch(/^http:\/\/127\.0\.0\.1:\d+\/\?token=[0-9a-f]{48}$/);
  const policy = (await ask(`/?token=${token}`)).headers['content-security-policy'];
  expect(policy).toMatch(/^default-src 'none'; script-src 'self';.*frame-ancestors 'none'/);
  expect(policy).not.toMatch(/unsafe|\*|https?:/);
  expect(await ask(await scriptPath())).toMatchObject({ status: 200 });
});

test('without the token there is no page, script, socket, upload or download', async () => {
  const script = (await scriptPath()).replace(`/${token}`, '');
  const wrong = [token.slice(1), `${token}0`, '0'.repeat(48), encodeURIComponent('é'.repeat(48)), ''];
  for (const query of ['', ...wrong.map((guess) => `?token=${guess}`)]) {
    for (const path of ['/', script, '/download', '//']) {
      const answer = await ask(path + query);
      expect(answer.status).toBe(403);
      expect(answer.body).not.toContain(token);
    }
    expect((await ask(`/upload${query}`, { method: 'POST' })).status).toBe(403);
    await expect(openSocket(query)).rejects.toThrow(/403/);
  }
  expect(existsSync(join(home, 'uploads'))).toBe(false);
});

test.each([
  { origin: 'http://other.invalid' },
  { origin: 'null' },
  { origin: 'http://127.0.0.1' },
  { host: 'other.invalid' },
  { host: 'localhost.other.invalid', origin: 'http://localhost.other.invalid' },
])('even with the token, a client with the headers %o gets nothing', async (headers) => {
  expect((await ask(`/?token=${token}`, { headers })).status).toBe(403);
  await expect(openSocket(`?token=${token}`, headers)).rejects.toThrow(/403/);
});

test('the token opens only the page’s own files and this run’s exports', async () => {
  for (const path of ['../main/cli.cjs', 'assets/../../library/index.js', 'assets/..%2f..%2flibrary%2findex.js']) {
    expect((await ask(`/${token}/${path}`)).status).toBe(404);
  }
  const { body } = await ask(`/upload?token=${token}&name=own.wav`, { method: 'POST', body: 'not an export' });
  const download = new URLSearchParams({ token, path: JSON.parse(body).path });
  expect((await ask(`/download?${download}`)).status).toBe(404);
});

test.each([
  ['<b>Mix & "more".wav', '<b>Mix & "more".wav'],
  ['../../settings.json', 'settings.json'],
  ['..\\..\\a.wav', 'a.wav'],
  ['..', 'upload'],
  [`${'é'.repeat(300)}.flac`, `${'é'.repeat(100)}.flac`],
])('an upload lands in the uploads folder whatever its name (%#)', async (name, kept) => {
  const { body } = await ask(`/upload?${new URLSearchParams({ token, name })}`, { method: 'POST', body: 'bytes' });
  const { path } = JSON.parse(body);
  expect([dirname(dirname(path)), basename(path)]).toEqual([join(home, 'uploads'), kept]);
  expect(readFileSync(path, 'utf8')).toBe('bytes');
});

test('an upload that breaks off leaves nothing', async () => {
  const drafts = () => readdirSync(join(home, 'uploads')).filter((name) => name.startsWith('.'));
  const sending = request({ host: '127.0.0.1', port, path: `/upload?token=${token}&name=a.wav`, method: 'POST' });
  sending.on('error', () => {}).write('the start');
  await expect.poll(drafts, { timeout: 20_000 }).toHaveLength(1);
  sending.destroy();
  await expect.poll(drafts, { timeout: 20_000 }).toEqual([]);
});

test('every message is checked, and nonsense does no harm', async () => {
  const { socket, call } = await connect(server.address);
  for (const nonsense of ['', '{', 'null', '[]', '{"id":"x"}', Buffer.from([255, 0])]) socket.send(nonsense);
  await expect(call('constructor')).rejects.toThrow(/no command "constructor"/);
  await expect(call('transport.seek', { positionS: -1 })).rejects.toThrow(/"positionS" is wrong/);
  await expect(call('app.hello', { extra: 1 })).rejects.toThrow(/"extra" is not a known field/);
  expect(await call('app.hello')).toMatchObject({ host: 'browser' });
});

test('a port that is taken, or is no port, is explained', async () => {
  expect(await periphon(['serve', '--port', port])).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/in use/),
  });
  expect(await periphon(['serve', '--port', '70000'])).toMatchObject({ status: 2, stdout: '' });
});
