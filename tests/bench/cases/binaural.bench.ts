import { createChain } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { pinkNoise } from '../../support/signals.ts';
import { cpuSeconds, median, RUNS } from '../harness.ts';

const SECONDS = 30;
const BLOCK_FRAMES = 512;

/** The share of one core, with a new pose before every block as in playback. */
async function load(sampleRate, degreesPerS) {
  const at = (timeS) => [{ type: 'binaural', params: { yawDeg: ((degreesPerS * timeS + 180) % 360) - 180 } }];
  const chain = await createChain(at(0), { sampleRate, layout: parseLayout('7.1.4') });
  for (const [seed, row] of chain.input.rows.entries()) row.set(pinkNoise(seed, 0.1).subarray(0, BLOCK_FRAMES));
  const times = [];
  for (let run = 0; run < RUNS; run++) {
    const play = () => {
      for (let frame = 0; frame < SECONDS * sampleRate; frame += BLOCK_FRAMES) {
        if (degreesPerS > 0) chain.update(at(frame / sampleRate));
        chain.run(BLOCK_FRAMES);
      }
    };
    times.push(await cpuSeconds(play));
  }
  chain.dispose();
  return median(times) / SECONDS;
}

export default async function run() {
  const describe = (share) => `${(100 * share).toFixed(1)} % of one core`;
  const turning = await load(48000, 180);
  return [
    {
      job: '7.1.4 → binaural, studio, head turning at 180°/s',
      measured: describe(turning),
      floor: 'under 10 %',
      holds: turning < 0.1,
    },
    { job: '  at 96 kHz', measured: describe(await load(96000, 180)) },
    { job: '  with the head still', measured: describe(await load(48000, 0)) },
  ];
}
