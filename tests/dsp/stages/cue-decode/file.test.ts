import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { crc32 } from '../../../../dsp/stages/cue-decode/cues/chunks.ts';
import { readCueFile } from '../../../../dsp/stages/cue-decode/cues/read.ts';
import { packCueBlock, unpackCueBlock } from '../../../../dsp/stages/cue-decode/cues/rice.ts';
import { tempFolder } from '../../../support/files.ts';
import { nullDb } from '../../../support/measure.ts';
import { diffuseField, planeWave, together, xyPair } from '../../../support/microphones.ts';
import { render, stream } from '../../../support/render.ts';
import { between, generate, pinkNoise, RATE, scaled, seededRandom, sine } from '../../../support/signals.ts';

const SECONDS = 2.5;

/** Two sources that take turns in a quiet room, then a fade into digital silence. */
function recording(seed, firstDeg = 30, rate = RATE) {
  const noise = pinkNoise(seed, SECONDS, 0.1, rate);
  const turn = (parity) => noise.map((sample, n) => (Math.floor((3 * n) / rate) % 2 === parity ? sample : 0));
  const scene = together(
    planeWave(turn(0), firstDeg),
    planeWave(turn(1), -110),
    diffuseField(seed + 1, SECONDS, 0.01, rate),
  );
  const fade = (seconds) => (seconds > 2.1 ? 0 : Math.min(1, 10 ** (-8 * (seconds - 1.5))));
  return xyPair(scene).map((channel) => channel.map((sample, n) => sample * fade(n / rate)));
}

/** The downmix and its cue file, as an export makes them. */
async function encode(input, { stages = ['mic-downmix'], rate = RATE, blockFrames = [512] } = {}) {
  const parts = [];
  const frames = input[0].length;
  let [sidecar, latency] = [null, 0];
  const flushed = input.map((channel) => generate(frames + rate / 4, (n) => channel[n] ?? 0));
  const output = await stream(flushed, stages, {
    rate,
    blockFrames,
    beforeBlock(chain, frame) {
      sidecar = chain.links.find(({ stage }) => stage.sidecar).stage.sidecar;
      latency = chain.latencyFrames;
      if (frame === 0) sidecar.begin();
      parts.push(sidecar.take());
    },
  });
  const downmix = output.map((channel) => channel.subarray(latency, latency + frames));
  return { downmix, bytes: Buffer.concat([...parts, sidecar.end(frames)]) };
}

function decoderFor(bytes) {
  const path = join(tempFolder(), 'take.cues');
  writeFileSync(path, bytes);
  return [{ type: 'cue-decode', params: { cues: path } }];
}

const input = recording(1);
let saved = null;
beforeAll(async () => {
  saved = await encode(input);
});
const decode = (audio, options = {}) => render(audio, decoderFor(saved.bytes), options);

test.for([
  [RATE, []],
  [44100, ['downmix:mode=ltrt']],
  [8000, []],
])('at %i Hz after %j, decoding from the file matches decoding live', async ([rate, before]) => {
  const pair = recording(2, 15, rate);
  const { downmix, bytes } = await encode(pair, { rate, stages: [...before, 'mic-downmix'] });
  const live = await render(pair, [...before, 'mic-downmix', 'cue-decode'], { rate });
  const { channels } = await render(downmix, decoderFor(bytes), { rate });
  // The saved downmix lacks what the filters smear before its start.
  const inner = (rows) => rows.map((row) => between(row, 0.1, SECONDS, rate));
  expect(nullDb(inner(channels), inner(live.channels))).toBeLessThan(-140);
  expect(nullDb(channels, live.channels)).toBeLessThan(-40);
});

test('the file does not depend on the block size, and takes under 32 kbit/s', async () => {
  expect((await encode(input, { blockFrames: [2048, 1, 333] })).bytes.equals(saved.bytes)).toBe(true);
  const { bytes } = await encode(xyPair(diffuseField(1, SECONDS)));
  expect((8 * bytes.length) / (SECONDS + 0.25)).toBeLessThan(32000);
});

test('after a seek, the cues follow the new position', async () => {
  const stages = decoderFor(saved.bytes);
  const whole = await stream(saved.downmix, stages);
  for (const start of [50001, 1024 * 13]) {
    const rest = await stream(
      saved.downmix.map((channel) => channel.subarray(start)),
      stages,
      {
        beforeBlock: (chain, frame) => frame === 0 && chain.reset(start),
      },
    );
    const settled = 8000;
    expect(
      nullDb(
        rest.map((row) => row.subarray(settled)),
        whole.map((row) => row.subarray(start + settled)),
      ),
    ).toBeLessThan(-120);
  }
});

describe('the right audio is accepted', () => {
  /** Triangular dither, with its error shaped by (1 − z⁻¹)³ if asked. */
  function to16Bits(channel, seed, isShaped) {
    const random = seededRandom(seed);
    const errors = [0, 0, 0];
    return channel.map((sample) => {
      const wanted = sample * 32768 - (isShaped ? 3 * errors[0] - 3 * errors[1] + errors[2] : 0);
      const rounded = Math.round(wanted + random() - random());
      errors.unshift(rounded - wanted);
      errors.pop();
      return rounded / 32768;
    });
  }

  test.for([
    [0, false],
    [0, true],
    [-36, true],
    [9, false],
  ])('after a gain of %i dB and 16-bit dither (shaped: %s)', async ([gainDb, isShaped]) => {
    const gain = 10 ** (gainDb / 20);
    const { channels } = await decode(
      saved.downmix.map((channel, seed) => to16Bits(scaled(channel, gain), seed, isShaped)),
    );
    const expected = (await decode(saved.downmix)).channels.map((channel) => scaled(channel, gain));
    expect(nullDb(channels, expected)).toBeLessThan(-20);
  });

  test('after a limiter', async () => {
    const { channels } = await render(saved.downmix, ['gain:gainDb=18', 'limiter']);
    expect((await decode(channels)).layout.name).toBe('5.1');
  });
});

describe('other audio is refused', () => {
  test('when a stream of unknown length goes on after the cues end', async () => {
    const longer = saved.downmix.map((row) => generate(row.length + RATE / 4, (n) => row[n % row.length]));
    expect(await stream(longer, decoderFor(saved.bytes)).then(() => 'accepted', String)).toMatch(
      /does not belong.*at 2\.5 s/,
    );
  });

  test('at another rate or length', async () => {
    await expect(decode(saved.downmix, { rate: 44100 })).rejects.toThrow(/for 48000 Hz and the audio is at 44100 Hz/);
    await expect(decode(saved.downmix.map((row) => row.subarray(1)))).rejects.toThrow(
      /for 120000 frames and the audio has 119999/,
    );
  });

  test.for(
    Object.entries({
      'another take of the same scene': async () => (await encode(recording(9))).downmix,
      'the same source elsewhere': async () => (await encode(recording(1, -30))).downmix,
      'the microphones in place of the downmix': () => input,
      'swapped channels': () => saved.downmix.toReversed(),
      'audio that slipped by 10 ms': () => saved.downmix.map((row) => row.map((_, n) => row[n - 480] ?? 0)),
      'an edit in the middle': () =>
        saved.downmix.map((row) => row.map((sample, n) => (n > 30000 && n < 50000 ? row[n - 30000] : sample))),
      'a tone': () => [sine(1500, SECONDS), sine(1500, SECONDS)],
      silence: () => saved.downmix.map((row) => scaled(row, 0)),
    }),
  )('%s', async ([, make]) => {
    const outcome = await decode(await make()).then(() => 'accepted', String);
    expect(outcome).toMatch(/take\.cues" does not belong to this audio: at \d\.\d s/);
  });
});

describe('a bad file gets its reason', () => {
  const read = (bytes) => () => readCueFile('take.cues', bytes);

  test('when it is something else, newer, or has an impossible header', () => {
    expect(read(Buffer.from('RIFF....WAVEfmt '))).toThrow(/is not a cue file/);
    expect(read(Uint8Array.from(saved.bytes).with(8, 2))).toThrow(/version 2.*update Periphon/);
    const bytes = Buffer.from(saved.bytes);
    const end = 20 + bytes.readUInt32LE(16);
    bytes.writeFloatLE(0, 28);
    bytes.writeUInt32LE(crc32(bytes.subarray(12, end)), end);
    expect(read(bytes)).toThrow(/impossible header/);
  });

  test('when it is cut off or has a changed byte, anywhere', () => {
    fc.assert(
      fc.property(
        fc.integer({ min: 12, max: saved.bytes.length - 1 }),
        fc.integer({ min: 1, max: 255 }),
        (at, flip) => {
          expect(read(saved.bytes.subarray(0, at))).toThrow(/is cut off/);
          expect(read(Uint8Array.from(saved.bytes).with(at, saved.bytes[at] ^ flip))).toThrow(/is (damaged|cut off)/);
        },
      ),
      { seed: 1 },
    );
  });
});

test("the checksum is zlib's, and a block is laid out as documented", () => {
  expect(crc32(Buffer.from('123456789'))).toBe(0xcbf43926);
  // Changes of 0, −1, 1, 0, 0 and 4 are codes 0, 1, 2, 0, 0 and 8: bits 1 01 001 1 1, then 00 1 00 with a shift of 2.
  expect([...packCueBlock([Int8Array.of(0, -1, 1, 0, 0, 4)])]).toEqual([1, 0, 0, 0, 0, 0, 2, 0b10100111, 0b00100000]);
});

test('any cues survive packing', () => {
  const frame = fc.int8Array({ min: -30, max: 30, minLength: 12, maxLength: 12 });
  fc.assert(
    fc.property(fc.array(frame, { minLength: 1, maxLength: 48 }), (frames) => {
      const unpacked = frames.map(() => new Int8Array(12));
      expect(unpackCueBlock(packCueBlock(frames), unpacked)).toBe(frames.length);
      expect(unpacked).toEqual(frames);
    }),
    { seed: 1 },
  );
});
