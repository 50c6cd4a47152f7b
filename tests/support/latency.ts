import { execFileSync, spawn } from 'node:child_process';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { collect, until } from './card.ts';
import { startCli } from './cli.ts';
import { tempFolder, writeFloatWav } from './files.ts';
import { generate, RATE, silence } from './signals.ts';

/**
 * Wires the card's output to its input. An impulse then comes round again after exactly the delay, which the function
 * that is returned measures. The monitor must be 12 dB down, so that the echoes die away.
 */
export function wireOutputToInput(card) {
  const env = { ...process.env, ...card.env };
  execFileSync('pactl', ['set-default-sink', 'feed'], { env });
  const format = ['--raw', '--format=float32le', '--rate=48000', '--channels=2', '--latency-msec=20'];
  const wire = collect(spawn('parec', ['-d', 'feed.monitor', ...format], { env }), 2);
  const impulse = generate(0.2 * RATE, (n) => (n === 4800 ? 0.5 : 0));
  const path = writeFloatWav(join(tempFolder(), 'impulse.wav'), [impulse, silence(0.2)], RATE);
  return async (settleS = 0.5, listenS = 0.7) => {
    await wire.next(settleS);
    // An impulse that falls into a dropout has no echo, so it is sent until one has.
    const delayFrames = await until(async () => {
      const from = wire.frames();
      card.feed(path);
      await wire.next(listenS);
      const [left] = wire.since(from);
      const first = left.findIndex((sample) => sample > 0.4);
      return first >= 0 && left.subarray(first + 1).findIndex((sample) => sample > 0.03) + 1;
    });
    return (1000 * delayFrames) / RATE;
  };
}

/** The delay through `play --live`, as measured and as it reports it. */
export async function measurePlay(card, flags = [], listenS = 0.7) {
  const measureDelayMs = wireOutputToInput(card);
  const { child, ended } = startCli(['play', '--live', '--volume', '-12', '--json', ...flags], { env: card.env });
  onTestFinished(() => void child.kill());
  // The first echo shows that it has started.
  await measureDelayMs(0, listenS);
  const measuredMs = await measureDelayMs(listenS, listenS);
  child.kill('SIGINT');
  const [{ latencyMs, dropouts }] = (await ended).json();
  return { measuredMs, reportedMs: latencyMs, dropouts };
}
