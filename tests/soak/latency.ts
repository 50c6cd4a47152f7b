/** `npm run latency`: prints the table of docs/monitoring.md, from `play --live` on the virtual card. */
import { afterAll, expect, test } from 'vitest';
import { startCard } from '../support/card.ts';
import { measurePlay } from '../support/latency.ts';
import { need } from '../support/parts.ts';
import { RATE } from '../support/signals.ts';

const BUFFERS = [64, 128, 256, 512, 1024, 2048];
const DEFAULT_BUFFER = 512;
/** `pulse` is a second name for the card, so the engine takes it for another device. */
const CONNECTIONS = { 'One device': [], 'Two devices': ['--input-device', 'pulse'] };
const cells = new Map();

for (const buffer of BUFFERS) {
  for (const [name, flags] of Object.entries(CONNECTIONS)) {
    test(`${name}, ${buffer} frames`, async (context) => {
      need(context, 'card');
      const listenS = 0.7 + (20 * buffer) / RATE;
      const result = await measurePlay(await startCard(), ['--buffer', `${buffer}`, ...flags], listenS);
      const { measuredMs, reportedMs, dropouts } = result;
      const note = dropouts > 0 ? `, dropouts: ${dropouts}` : '';
      cells.set(`${name} ${buffer}`, [`${measuredMs.toFixed(0)} ms${note}`, `${reportedMs.toFixed(0)} ms`]);
      if (buffer === DEFAULT_BUFFER && flags.length === 0) expect(measuredMs).toBeLessThanOrEqual(70);
    });
  }
}

afterAll(() => {
  const names = Object.keys(CONNECTIONS);
  const header = ['Buffer', ...names.flatMap((name) => [name, 'Reported'])];
  const rows = BUFFERS.map((buffer) => [
    buffer === DEFAULT_BUFFER ? `${buffer} (default)` : buffer,
    ...names.flatMap((name) => cells.get(`${name} ${buffer}`) ?? ['', '']),
  ]);
  console.log([header, header.map(() => '---'), ...rows].map((row) => `| ${row.join(' | ')} |`).join('\n'));
});
