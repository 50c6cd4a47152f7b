/** The downmixes and the EQ, each on its own, against the clock of the audio. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createChain } from '../../../dsp/core/chain.ts';
import { usualLayout } from '../../../dsp/core/layout-text.ts';
import { STAGE_FILES } from '../../../main/files/stage-files.ts';
import { diffuseField, planeWave, together, xyPair } from '../../support/microphones.ts';
import { specsOf } from '../../support/render.ts';
import { pinkNoise, RATE, silence } from '../../support/signals.ts';
import { cpuSeconds, FOLDER, median } from '../harness.ts';

const SECONDS = 20;
const FLOOR = 100;

function eqStage(name, text) {
  writeFileSync(join(FOLDER, name), text);
  return { type: 'eq', params: { file: join(FOLDER, name) } };
}

export default async function run() {
  const scene = together(planeWave(pinkNoise(1, SECONDS), 30), diffuseField(2, SECONDS));
  const pair = xyPair(scene);
  const bandsHz = Array.from({ length: 10 }, (_, octave) => 31 * 2 ** octave);
  const parametric = bandsHz.map((hz) => `Filter: ON PK Fc ${hz} Hz Gain 2 dB Q 1.41`).join('\n');
  const graphic = `GraphicEQ: ${bandsHz.map((hz, band) => `${hz} ${band % 3}`).join('; ')}`;
  const jobs = {
    'mic-downmix, a pair': [pair, 'mic-downmix'],
    'mic-downmix and cue-decode': [pair, ['mic-downmix', 'cue-decode']],
    'mic-downmix, AmbiX to four sectors': [scene, 'mic-downmix:array=ambix,sectors=0:90/90:90/180:90/-90:90'],
    'downmix, 5.1 to Lt/Rt': [[...scene, ...pair], 'downmix:mode=ltrt'],
    'eq, ten filters': [pair, eqStage('parametric.txt', parametric)],
    'eq, graphic': [pair, eqStage('graphic.txt', graphic)],
  };
  const rows = [];
  for (const [job, [input, stages]] of Object.entries(jobs)) {
    const chain = await createChain(specsOf(stages), {
      sampleRate: RATE,
      layout: usualLayout(input.length),
      files: STAGE_FILES,
    });
    const output = chain.output.rows.map(() => silence(SECONDS));
    const speeds = [];
    for (let run = 0; run < 5; run++) speeds.push(SECONDS / (await cpuSeconds(() => chain.process(input, output))));
    chain.dispose();
    const speed = median(speeds);
    rows.push({ job, measured: `${speed.toFixed(0)}× real time`, floor: `${FLOOR}×`, holds: speed >= FLOOR });
  }
  return rows;
}
