import { createChain } from '../../dsp/core/chain.ts';
import { parseLayout, usualLayout } from '../../dsp/core/layout-text.ts';
import { renderBuffers } from '../../dsp/core/render-buffers.ts';
import { parseStage } from '../../dsp/core/stage-text.ts';
import { STAGE_FILES } from '../../main/files/stage-files.ts';
import { RATE } from './signals.ts';

export const specsOf = (stages) =>
  [stages].flat().map((stage) => (typeof stage === 'string' ? parseStage(stage) : stage));
const setupOf = (input, { rate = RATE, layout = '' }) => ({
  sampleRate: rate,
  layout: layout ? parseLayout(layout) : usualLayout(input.length),
  files: STAGE_FILES,
});

/** Runs stages, written as on the command line, over arrays. `by` holds the result's channels by speaker name. */
export async function render(input, stages, options = {}) {
  const result = await renderBuffers(input, specsOf(stages), { ...setupOf(input, options), tail: options.tail });
  return {
    ...result,
    by: Object.fromEntries(result.layout.speakers.map(({ name }, index) => [name, result.channels[index]])),
  };
}

/** Streams in blocks of `blockFrames` (a list is cycled), latency left in. `beforeBlock(chain, frame)` may steer it. */
export async function stream(
  input,
  stages,
  { blockFrames = [512], beforeBlock = (_chain, _frame) => {}, ...options } = {},
) {
  const chain = await createChain(specsOf(stages), setupOf(input, options));
  const output = chain.output.rows.map(() => new Float32Array(input[0].length));
  for (let at = 0, block = 0; at < input[0].length; block++) {
    const end = at + blockFrames[block % blockFrames.length];
    beforeBlock(chain, at);
    chain.process(
      input.map((channel) => channel.subarray(at, end)),
      output.map((channel) => channel.subarray(at, end)),
    );
    at = end;
  }
  chain.dispose();
  return output;
}
