/**
 * Fits the upmix's separation network, and writes dsp/stages/upmix/network-weights.ts. It is seeded, and takes a few
 * minutes. It needs ffmpeg and the Debian packages fillets-ng-data-nl, fretsonfire-songs-muldjord,
 * fretsonfire-songs-sectoid and fluid-soundfont-gm: installed, or unpacked in the folder that is given.
 *
 *   npx tsx scripts/fit-upmix.ts [FOLDER] && npm run format
 */
import { writeFileSync } from 'node:fs';
import { Random } from '../dsp/blocks/random.ts';
import { drawExamples, EXAMPLE_SIZE } from './upmix-model/examples.ts';
import { loadRecordings } from './upmix-model/recordings.ts';
import { randomScene } from './upmix-model/scenes.ts';
import { fitNetwork } from './upmix-model/training.ts';

const SCENE_COUNT = 600;
const EXAMPLES_PER_SCENE = 4000;
/** Multiples of eight. Larger layers separate little better, and the upmix spends its time here. */
const HIDDEN_SIZES = [16, 16];
const STEPS = 40000;

const recordings = loadRecordings(process.argv[2] ?? '/');
const scenes = Array.from({ length: SCENE_COUNT }, (_, index) => {
  const examples = new Float32Array(EXAMPLES_PER_SCENE * EXAMPLE_SIZE);
  drawExamples(randomScene(index, recordings), new Random(index), examples);
  return examples;
});
const lines = [
  '// Made by scripts/fit-upmix.ts.',
  "import type { Layer } from './network.ts';",
  '',
  `export const NETWORK_LAYERS: readonly Layer[] = ${JSON.stringify(fitNetwork(scenes, HIDDEN_SIZES, STEPS))};`,
];
writeFileSync(new URL('../dsp/stages/upmix/network-weights.ts', import.meta.url), `${lines.join('\n')}\n`);
