/** Seeded test signals. Nothing here uses the product's code. */
export const RATE = 48000;

export function seededRandom(seed: number) {
  let state = (Math.imul(seed + 1, 2654435761) ^ 0x5bd1e995) >>> 0 || 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (Math.imul(state, 0x2545f491) >>> 0) / 2 ** 32;
  };
}

export function generate(frames: number, sampleAt: (n: number) => number) {
  const signal = new Float32Array(Math.round(frames));
  for (let n = 0; n < signal.length; n++) signal[n] = sampleAt(n);
  return signal;
}

export const silence = (seconds: number, rate = RATE) => new Float32Array(Math.round(seconds * rate));
export const scaled = (signal: Float32Array, gain: number) => signal.map((sample) => sample * gain);
export const mix = (...signals: Float32Array[]) =>
  signals[0].map((_, n) => signals.reduce((sum, signal) => sum + signal[n], 0));
export const minus = (a: Float32Array, b: Float32Array) => a.map((sample, n) => sample - b[n]);
export const between = (signal: Float32Array, startS: number, endS = Number.POSITIVE_INFINITY, rate = RATE) =>
  signal.subarray(Math.round(startS * rate), Math.min(signal.length, Math.round(endS * rate)));

export function sine(frequencyHz: number, seconds: number, amplitude = 0.25, rate = RATE) {
  return generate(seconds * rate, (n) => amplitude * Math.sin((2 * Math.PI * frequencyHz * n) / rate));
}

export function whiteNoise(seed: number, seconds: number, rms = 0.1, rate = RATE) {
  const random = seededRandom(seed);
  return generate(seconds * rate, () => rms * 2 * (random() + random() + random() - 1.5));
}

/** White noise through one-pole filters two octaves apart, from 16 Hz up. */
export function pinkNoise(seed: number, seconds: number, rms = 0.1, rate = RATE) {
  const white = whiteNoise(seed, seconds, 1, rate);
  const pink = new Float32Array(white.length);
  for (let cornerHz = 16; cornerHz < rate * 2; cornerHz *= 4) {
    const keep = Math.exp((-2 * Math.PI * cornerHz) / rate);
    const gain = (1 - keep) / Math.sqrt(cornerHz);
    for (let n = 0, state = 0; n < white.length; n++) {
      state = keep * state + gain * white[n];
      pink[n] += state;
    }
  }
  return scaled(pink, rms / Math.sqrt(pink.reduce((sum, sample) => sum + sample * sample, 0) / pink.length));
}

/** Constant-power stereo: 1 is hard left, −1 hard right. */
export function panned(signal: Float32Array, position: number) {
  const angle = ((1 - position) * Math.PI) / 4;
  return [scaled(signal, Math.cos(angle)), scaled(signal, Math.sin(angle))];
}
