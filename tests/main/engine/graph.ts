/** The engine's graph, run without a device or a clock. */
import { usualLayout } from '../../../dsp/core/layout-text.ts';
import { playbackSchema } from '../../../main/api/schemas/engine.ts';
import { FACING_FRONT } from '../../../main/api/schemas/tracker.ts';
import { Graph } from '../../../main/engine/control/graph.ts';
import { designer } from '../../../main/engine/control/workers/designer.ts';
import { NULL_DEVICE } from '../../../main/engine/devices/null-device.ts';
import { Crossfader, runUpTo } from '../../../main/engine/realtime/crossfader.ts';
import { specsOf } from '../../support/render.ts';
import { RATE, silence } from '../../support/signals.ts';

const BLOCK = 480;

/** A graph on a device in WAV order. `set` takes effect over the audio that `play` then makes. */
export async function startGraph(input, first, outputCount = 6, worker = designer) {
  const graph = new Graph(worker);
  const tracks = [
    { name: '', files: [], format: { sampleRate: RATE, layout: usualLayout(input.length), frames: null } },
  ];
  const outputs = Array.from({ length: outputCount }, (_, output) => output);
  let crossfader = null;
  const feed = {
    firstFrame: 0,
    leadFrames: Number.POSITIVE_INFINITY,
    sourceFrameAt: (frame) => frame,
    read(frame, rows, frames) {
      for (const [channel, row] of rows.entries()) {
        for (let n = 0; n < frames; n++) row[n] = input[channel][frame + n] ?? 0;
      }
    },
  };
  const output = () => ({
    outputs,
    isRunning: crossfader !== null,
    nextFrame: crossfader ? crossfader.frame + 2000 : 0,
    async play(monitor, frame) {
      if (crossfader) return crossfader.fadeTo(monitor, frame);
      runUpTo(monitor, frame);
      crossfader = new Crossfader(monitor, RATE);
    },
  });
  let applying = Promise.resolve();
  const requestOf = ({ chain = [], routes = {}, ...monitor }) => {
    const playback = playbackSchema.parse({
      source: null,
      chain: specsOf(chain),
      monitor: { volumeDb: 0, ...monitor },
      output: {},
      loop: false,
      region: null,
    });
    return {
      tracks,
      shownStem: -1,
      chain: playback.chain,
      settings: playback.monitor,
      routes,
      device: { ...NULL_DEVICE, outputs: outputCount },
    };
  };
  const set = async ({ pose = FACING_FRONT, ...wanted }) => {
    await applying;
    const plan = await graph.prepare(requestOf(wanted));
    graph.turnHead(pose);
    graph.updateAtOnce(plan);
    applying = graph.apply(plan, output(), crossfader ? null : () => feed);
    // The stages' code is loaded by now, so building takes no more than a turn of the event loop.
    await (crossfader ? new Promise((resolve) => setTimeout(resolve, 20)) : applying);
  };
  const play = (seconds, onBlock = (_monitor, _seconds) => {}) => {
    const heard = outputs.map(() => silence(seconds));
    for (let at = 0; at < heard[0].length; at += BLOCK) {
      onBlock(crossfader.audible, at / RATE);
      for (const [index, row] of crossfader.run(BLOCK).entries()) heard[index].set(row.subarray(0, BLOCK), at);
    }
    return heard;
  };
  await set(first);
  return { graph, set, play, requestOf };
}
