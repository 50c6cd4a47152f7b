import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createChain } from '../../../../dsp/core/chain.ts';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { readRawDocument } from '../../../../main/files/documents/document.ts';
import { periphon } from '../../../support/cli.ts';
import { tempFolder } from '../../../support/files.ts';
import { connect } from '../../../support/socket.ts';
import { startServe } from '../../../support/window.ts';

const LIMIT = /nested deeper than the limit of 64 levels/;
const lists = (depth) => '['.repeat(depth) + ']'.repeat(depth);
const CHAIN = `[{"type":"gain","params":{"gainDb":${lists(200_000)}}}]`;

test('a saved file that is nested too deep is refused, with the limit', async () => {
  const folder = tempFolder();
  const path = join(folder, 'deep.json');
  writeFileSync(path, `{"format":"periphon-preset","version":1,"name":"Deep","chain":${CHAIN}}`);
  const { status, stderr } = await periphon(['render', 'demo', '-o', join(folder, 'a.wav'), '--preset', path]);
  expect([status, stderr]).toEqual([1, expect.stringMatching(LIMIT)]);
  writeFileSync(path, `${'{"a":'.repeat(200_000)}1${'}'.repeat(200_000)}`);
  await expect(readRawDocument(path)).rejects.toThrow(LIMIT);
  writeFileSync(path, `{"a":${lists(63)},"text":"${lists(100)}"}`);
  expect((await readRawDocument(path)).fields.text).toHaveLength(200);
});

test("so is a library's parameter, and a window's request", async () => {
  await expect(createChain(JSON.parse(CHAIN), { sampleRate: 48000, layout: parseLayout('2.0') })).rejects.toThrow(
    LIMIT,
  );
  const cwd = tempFolder();
  const server = await startServe([], { cwd, env: { PERIPHON_HOME: join(cwd, '.home') } });
  onTestFinished(async () => void (await server.stop()));
  const { socket } = await connect(server.address);
  const replies = [];
  socket.on('message', (bytes) => replies.push(JSON.parse(String(bytes))));
  socket.send(`{"id":1,"command":"export.start","args":{"request":{"chain":${CHAIN}}}}`);
  expect((await vi.waitUntil(() => replies.find(({ id }) => id === 1), 30_000)).error).toMatch(LIMIT);
});
