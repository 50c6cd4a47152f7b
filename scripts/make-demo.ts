/** Makes assets/demo.flac: `npx tsx scripts/make-demo.ts`. It needs a build, ffmpeg and Debian's sonic-pi-samples. */
import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { Random } from '../dsp/blocks/random.ts';
import { dbToGain } from '../dsp/core/units.ts';
import { Arena } from '../dsp/kernels/arena.ts';
import { Fft } from '../dsp/kernels/fft.ts';
import { kernels } from '../dsp/kernels/runtime.ts';
import { RATE, synthesise } from './demo/instruments.ts';
import { BEAT_S, BEATS, score } from './demo/score.ts';

const OUTPUT = fileURLToPath(new URL('../assets/demo.flac', import.meta.url));
const FRAMES = BEATS * BEAT_S * RATE;
const LOUDNESS_LUFS = -18;
const CEILING_DBTP = -2;
const RAW_INPUT = ['-f', 'f32le', '-ar', `${RATE}`, '-ac', '2', '-i', '-'];

/** One microphone's hall, of unit energy: echoes that thicken into noise, whose highs die first. */
function hallResponse(random: Random): Float32Array {
  const edgesHz = [140, 700, 2500, 6000, 12000];
  const rt60S = [1.9, 1.7, 1.25, 0.7];
  const lowPassed = edgesHz.map(() => 0);
  const response = synthesise(2.5, (t) => {
    const density = t < 0.017 ? 0 : Math.min(1, (t / 0.14) ** 4 + 0.003);
    const noise = random.uniform() < density ? random.gaussian() / Math.sqrt(density) : 0;
    for (const [edge, hz] of edgesHz.entries())
      lowPassed[edge] += (1 - Math.exp((-2 * Math.PI * hz) / RATE)) * (noise - lowPassed[edge]);
    return rt60S.reduce(
      (sum, rt60, band) => sum + (lowPassed[band + 1] - lowPassed[band]) * 10 ** ((-3 * t) / rt60),
      0,
    );
  });
  const norm = Math.sqrt(response.reduce((sum, sample) => sum + sample ** 2, 0));
  return response.map((sample) => sample / norm);
}

/** Circular, so that the last bar's decay rings on under the first and the piece loops without a seam. */
function convolveAround(signal: Float32Array, response: Float32Array): Float32Array {
  const arena = new Arena();
  const fft = new Fft(arena, FRAMES);
  const samples = arena.floats(FRAMES);
  const [a, b] = [signal, response].map((source) => {
    const spectrum = fft.createSpectrum(arena);
    samples.fill(0).set(source);
    fft.forward(samples.byteOffset, spectrum);
    return spectrum;
  });
  kernels.multiplySpectra(a.pointer, b.pointer, a.pointer, fft.paddedBinCount, 0);
  fft.inverse(a, samples.byteOffset);
  const result = samples.map((sample) => sample / FRAMES);
  arena.dispose();
  return result;
}

/** Interleaved stereo. */
function mixDown(random: Random): Float32Array {
  const mix = new Float32Array(2 * FRAMES);
  const send = new Float32Array(FRAMES);
  for (const { notes, position, gainDb, roomDb } of score(random)) {
    const angle = ((1 - position) * Math.PI) / 4;
    const [left, right, room] = [Math.cos(angle), Math.sin(angle), dbToGain(roomDb - 6)];
    for (const { beat, sound, gain } of notes) {
      // Players are a little late, and never strike twice alike.
      const start = Math.round((beat * BEAT_S + 0.006 + 0.008 * random.uniform()) * RATE);
      const level = gain * dbToGain(gainDb + 0.7 * random.gaussian());
      for (let n = 0; n < sound.length; n++) {
        const at = (start + n) % FRAMES;
        mix[2 * at] += left * level * sound[n];
        mix[2 * at + 1] += right * level * sound[n];
        send[at] += room * level * sound[n];
      }
    }
  }
  for (const channel of [0, 1]) {
    for (const [n, sample] of convolveAround(send, hallResponse(random)).entries()) mix[2 * n + channel] += sample;
  }
  return mix;
}

function measure(mix: Float32Array): { lufs: number; peakDbtp: number } {
  const args = [...RAW_INPUT, '-af', 'ebur128=peak=true:framelog=verbose', '-f', 'null', '-'];
  const { stderr } = spawnSync('ffmpeg', args, { input: mix, encoding: 'utf8' });
  return { lufs: Number(/I:\s+(\S+) LUFS/.exec(stderr)?.[1]), peakDbtp: Number(/Peak:\s+(\S+)/.exec(stderr)?.[1]) };
}

const mix = mixDown(new Random(5));
const { lufs, peakDbtp } = measure(mix);
const gainDb = LOUDNESS_LUFS - lufs;
if (!(peakDbtp + gainDb < CEILING_DBTP)) throw new Error(`The mix peaks at ${peakDbtp + gainDb} dBTP; lower its hits.`);
const master = `volume=${gainDb}dB,aresample=osf=s16:dither_method=triangular`;
const encoding = ['-compression_level', '8', '-bitexact', '-metadata', 'title=Periphon demo'];
execFileSync('ffmpeg', ['-v', 'error', '-y', ...RAW_INPUT, '-af', master, ...encoding, OUTPUT], { input: mix });
process.stdout.write(`${OUTPUT}: ${LOUDNESS_LUFS} LUFS, ${(peakDbtp + gainDb).toFixed(1)} dBTP\n`);
