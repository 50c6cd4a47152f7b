import { join } from 'node:path';
import { expect, test } from 'vitest';
import { DTLN_FRAME, DTLN_HOP, Dtln } from '../../../dsp/blocks/speech/dtln.ts';
import { Dense, Tables } from '../../../dsp/blocks/speech/layers.ts';
import { loadSpeechWeights, residentWeights } from '../../../dsp/blocks/speech/weights.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { packLayer } from '../../../scripts/build/layers.ts';
import { ffmpegDecode } from '../../support/files.ts';
import { nullDb } from '../../support/measure.ts';
import { need, SAMPLES } from '../../support/parts.ts';
import { generate, seededRandom } from '../../support/signals.ts';

test("DTLN gives what its authors' model gives", async (context) => {
  need(context, 'samples', 'ffmpeg');
  const [[input], [expected]] = ['input', 'output'].map((name) => ffmpegDecode(join(SAMPLES, `dtln/${name}.wav`), 1));
  const arena = new Arena();
  const network = new Dtln(arena, residentWeights(await loadSpeechWeights()).dtln);
  const frame = arena.floats(DTLN_FRAME);
  const output = new Float32Array(input.length);
  for (let at = 0; at + DTLN_FRAME <= input.length; at += DTLN_HOP) {
    frame.set(input.subarray(at, at + DTLN_FRAME));
    for (const [n, sample] of network.run(frame, 1).entries()) output[at + n] += sample;
  }
  arena.dispose();
  expect(nullDb([output], [expected])).toBeLessThan(-60);
});

test.for([
  [257, 40, 1],
  [512, 32, 1e-6],
  [3, 1, 1e4],
])(
  'a dense layer of %i by %i is a matrix product, also where the sum is largest',
  ([inputCount, outputCount, level]) => {
    const random = seededRandom(inputCount);
    const arena = new Arena();
    const input = arena.copyOf(generate(inputCount, () => level * (random() - 0.5)));
    // The first row is parallel to the input, which would overflow first.
    const matrix = generate(inputCount * outputCount, (n) => (n < inputCount ? input[n] / level : random() - 0.5));
    const biases = generate(outputCount, () => level * random());
    const packed = new Uint8Array(packLayer(biases, matrix).buffer);
    const table = arena.bytes(packed.length);
    table.set(packed);
    const output = new Dense(arena, new Tables(table), inputCount, outputCount).run(input).slice(0, outputCount);
    const expected = biases.map((bias, row) =>
      input.reduce((sum, x, n) => sum + x * matrix[row * inputCount + n], bias),
    );
    arena.dispose();
    expect(nullDb([output], [expected])).toBeLessThan(-75);
  },
);
