import { type ChainSetup, createChain } from './chain.ts';
import { UsageError } from './errors.ts';
import type { Layout } from './layouts.ts';
import type { StageSpec } from './stage.ts';

export interface RenderedBuffers {
  readonly channels: Float32Array[];
  readonly layout: Layout;
  readonly warnings: readonly string[];
}

export function describeSilencedSamples(count: number): string {
  return `${count} input sample${count === 1 ? ' was' : 's were'} NaN, infinite or far out of range, and replaced by silence.`;
}

/** Runs a chain over audio held in memory. The result lines up with the input, and `tail` adds the decay. */
export async function renderBuffers(
  input: readonly Float32Array[],
  specs: readonly StageSpec[],
  setup: ChainSetup & { readonly tail?: boolean },
): Promise<RenderedBuffers> {
  if (input.length !== setup.layout.speakers.length || input.some((channel) => channel.length !== input[0].length)) {
    throw new UsageError(
      `Layout ${setup.layout.name} needs ${setup.layout.speakers.length} channels of equal length; check the input.`,
    );
  }
  const frames = input[0].length;
  const chain = await createChain(specs, { sourceFrames: frames, ...setup });
  try {
    const flushFrames = chain.latencyFrames + (setup.tail ? chain.tailFrames : 0);
    const output = chain.output.rows.map(() => new Float32Array(frames + flushFrames));
    chain.process(input, output);
    chain.process(
      input.map(() => new Float32Array(flushFrames)),
      output.map((channel) => channel.subarray(frames)),
    );
    const silenced = chain.silencedSampleCount > 0 ? [describeSilencedSamples(chain.silencedSampleCount)] : [];
    return {
      channels: output.map((channel) => channel.subarray(chain.latencyFrames)),
      layout: chain.outputLayout,
      warnings: [...chain.warnings, ...silenced],
    };
  } finally {
    chain.dispose();
  }
}
