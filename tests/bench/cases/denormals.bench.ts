/** A sound that decays into silence must cost no more than one that goes on. */
import { createChain } from '../../../dsp/core/chain.ts';
import { usualLayout } from '../../../dsp/core/layout-text.ts';
import { specsOf } from '../../support/render.ts';
import { pinkNoise, RATE, silence } from '../../support/signals.ts';
import { cpuSeconds, median } from '../harness.ts';

const SECONDS = 30;
const CHAINS = [
  ['upmix:lfe=true', 'speakers:bassHz=80', 'limiter'],
  ['binaural'],
  ['room'],
  ['mic-downmix', 'cue-decode'],
  ['stereoize:engage=always'],
  ['widen'],
];

export default async function run() {
  const steady = [1, 2].map((seed) => pinkNoise(seed, SECONDS));
  // It passes below the smallest float after two thirds of its length.
  const decaying = steady.map((channel) => channel.map((sample, n) => sample * 10 ** ((-66 * n) / channel.length)));
  const rows = [];
  for (const stages of CHAINS) {
    const chain = await createChain(specsOf(stages), { sampleRate: RATE, layout: usualLayout(2) });
    const output = chain.output.rows.map(() => silence(SECONDS));
    const ratios = [];
    for (let run = 0; run < 5; run++) {
      const steadyS = await cpuSeconds(() => chain.process(steady, output));
      ratios.push((await cpuSeconds(() => chain.process(decaying, output))) / steadyS);
    }
    chain.dispose();
    const ratio = median(ratios);
    rows.push({
      job: stages.map((stage) => stage.split(':')[0]).join(', '),
      measured: `a decay takes ${ratio.toFixed(2)}× the time of noise`,
      floor: '1.3×',
      holds: ratio <= 1.3,
    });
  }
  return rows;
}
