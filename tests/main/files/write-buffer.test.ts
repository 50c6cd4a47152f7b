import { randomBytes } from 'node:crypto';
import fs, { readFileSync } from 'node:fs';
import { syncBuiltinESMExports } from 'node:module';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { heap } from '../../../dsp/kernels/runtime.ts';
import { OutputFile } from '../../../main/files/io/output-file.ts';
import { WriteBuffer } from '../../../main/files/io/write-buffer.ts';
import { tempFolder } from '../../support/files.ts';

const STEP_BYTES = 700_000;
const SOURCE = randomBytes(8 * STEP_BYTES);

/** Writes a header, the steps, a trailer and the header again, as a format's writer does. A step of 0 flushes. */
async function expectWritten(path, headerBytes, steps) {
  const arena = new Arena();
  const file = new OutputFile(path);
  await file.append(Buffer.alloc(headerBytes));
  const buffer = WriteBuffer.ofFile(arena, STEP_BYTES, file);
  let at = headerBytes;
  for (const step of steps) {
    new Uint8Array(heap).set(SOURCE.subarray(at, at + step), buffer.pointer);
    at += step;
    await (step === 0 ? buffer.flush() : buffer.advance(step));
  }
  await buffer.flush();
  await file.append(SOURCE.subarray(at, at + 5));
  await file.rewriteStart(SOURCE.subarray(0, headerBytes));
  file.close();
  file.commit(true);
  arena.dispose();
  expect(readFileSync(path).equals(SOURCE.subarray(0, at + 5))).toBe(true);
}

/** Puts `fake` in the place of the direct write, on a disk that claims to be ext4 and to allow it. */
function fakeDirectWrites(fake) {
  const { write, openSync } = fs;
  const withoutDirect = (flags) => (typeof flags === 'number' ? flags & ~fs.constants.O_DIRECT : flags);
  vi.spyOn(fs, 'openSync').mockImplementation((path, flags, mode) => openSync(path, withoutDirect(flags), mode));
  vi.spyOn(fs, 'statfsSync').mockReturnValue({ type: 0xef53 });
  const spy = vi.spyOn(fs, 'write').mockImplementation((...args) => fake(write, ...args));
  syncBuiltinESMExports();
  onTestFinished(() => {
    vi.restoreAllMocks();
    syncBuiltinESMExports();
  });
  return spy;
}

test('a file holds its bytes in order, wherever the header and the steps end', async () => {
  const path = join(tempFolder(), 'out');
  const step = fc.oneof(fc.constantFrom(0, 2 ** 19, STEP_BYTES), fc.integer({ min: 400_000, max: STEP_BYTES }));
  const header = fc.oneof(fc.constantFrom(0, 4096), fc.nat(9000));
  const property = fc.asyncProperty(header, fc.array(step, { minLength: 5, maxLength: 7 }), (headerBytes, steps) =>
    expectWritten(path, headerBytes, steps),
  );
  await fc.assert(property, { seed: 1, numRuns: 12 });
});

test.runIf(process.platform === 'linux').for([
  ['takes them', (write, ...args) => write(...args)],
  ['refuses them', (_write, ...args) => args.at(-1)(Object.assign(new Error(), { code: 'EINVAL' }))],
  ['takes one page of each', (write, file, bytes, from, _length, ...rest) => write(file, bytes, from, 4096, ...rest)],
])('direct writes are whole pages, and the file is right if the disk %s', async ([, fake]) => {
  const spy = fakeDirectWrites(fake);
  await expectWritten(join(tempFolder(), 'out'), 690, new Array(7).fill(STEP_BYTES));
  const remainders = spy.mock.calls.flatMap(([, bytes, , length, position]) =>
    [bytes.byteOffset, length, position].map((count) => count % 4096),
  );
  expect(new Set(remainders)).toEqual(new Set([0]));
});
