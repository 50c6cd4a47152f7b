import { join } from 'node:path';
import { onTestFinished, vi } from 'vitest';
import { playbackSchema } from '../../../main/api/schemas/engine.ts';
import { Engine } from '../../../main/engine/supervisor/supervisor.ts';
import { until } from '../../support/card.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { specsOf } from '../../support/render.ts';
import { RATE } from '../../support/signals.ts';

/** Deep enough that a busy test machine causes no dropout. */
export const SAFE_BUFFER = 2048;

export const wavOf = (channels, rate = RATE) => writeFloatWav(join(tempFolder(), 'source.wav'), channels, rate);
export const fileSource = (path) => ({ id: 'a', kind: 'file', path });

/** An engine at unity gain, on the card if one is given and else on the silent device. `change` edits its playback. */
export async function startEngine(first, card = null) {
  for (const [name, value] of Object.entries(card?.env ?? {})) vi.stubEnv(name, value);
  const frames = [];
  const statuses = [];
  const engine = new Engine({
    onStatus: (status) => statuses.push(status),
    onMeters: (frame) => frames.push({ ...frame, atMs: performance.now() }),
  });
  onTestFinished(async () => {
    await engine.close();
    vi.unstubAllEnvs();
  });
  let wanted = {
    source: null,
    chain: [],
    monitor: { volumeDb: 0 },
    output: { deviceId: card ? null : 'null', bufferFrames: card ? SAFE_BUFFER : 512 },
    loop: false,
    region: null,
  };
  const send = ({ monitor = {}, output = {}, ...rest }) => {
    wanted = {
      ...wanted,
      ...rest,
      monitor: { ...wanted.monitor, ...monitor },
      output: { ...wanted.output, ...output },
    };
    engine.setPlayback(playbackSchema.parse({ ...wanted, chain: specsOf(wanted.chain) }));
  };
  const change = (changes) => {
    send(changes);
    return engine.settled();
  };
  /** The next frames of playing audio. */
  const nextFrames = async (count) => {
    const from = frames.length;
    const fresh = () => frames.slice(from).filter((frame) => frame.playing);
    await until(() => fresh().length >= count);
    return fresh();
  };
  await change(first);
  return { engine, frames, statuses, send, change, nextFrames };
}

/**
 * The largest break in a steady tone, in dB below full scale. A notch leaves nothing of the tone, and next to
 * nothing of a fade or a change of phase; a step or a gap comes through at its own size.
 */
export function worstClick(channels, toneHz) {
  const bend = 2 * Math.cos((2 * Math.PI * toneHz) / RATE);
  let worst = { db: Number.NEGATIVE_INFINITY, atS: 0, channel: 0 };
  for (const [channel, x] of channels.entries()) {
    let largest = 0;
    let at = 0;
    for (let n = 2; n < x.length; n++) {
      const residue = Math.abs(x[n] - bend * x[n - 1] + x[n - 2]);
      if (residue > largest) [largest, at] = [residue, n];
    }
    if (20 * Math.log10(largest) > worst.db) worst = { db: 20 * Math.log10(largest), atS: at / RATE, channel };
  }
  return worst;
}

/** The amplitude of one frequency. */
export function amplitudeAt(signal, frequencyHz) {
  let [re, im] = [0, 0];
  for (let n = 0; n < signal.length; n++) {
    const weighted = signal[n] * (1 - Math.cos((2 * Math.PI * n) / signal.length));
    re += weighted * Math.cos((2 * Math.PI * frequencyHz * n) / RATE);
    im += weighted * Math.sin((2 * Math.PI * frequencyHz * n) / RATE);
  }
  return (2 * Math.hypot(re, im)) / signal.length;
}
