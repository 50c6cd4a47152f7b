import { DENSE_PATH_COUNT, denseFeeds, densePathGains, Fdn } from '../../blocks/fdn.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { pinkShares } from '../../blocks/pink-loudness.ts';
import { isLfe } from '../../core/layouts.ts';
import type { Stage, StageContext, StageSetup } from '../../core/stage.ts';
import { isSameRoom, type RoomValues, roomPower } from './rooms.ts';
import { type TunedRoom, tuneRoom } from './tuning.ts';
import type { RoomView } from './view.ts';

export function design(values: RoomValues, { sampleRate, input }: StageSetup): TunedRoom | null {
  return tuneRoom(values, input.speakers.every(isLfe) ? 0 : DENSE_PATH_COUNT, sampleRate);
}

export const designUpdate: typeof design = (values, setup) => design(values, setup);

export function create(_values: RoomValues, context: StageContext, tuned: TunedRoom | null): Stage<RoomValues> {
  const { arena, sampleRate, input } = context;
  const mains = input.speakers.filter((speaker) => !isLfe(speaker));
  const isMain = input.speakers.map((speaker) => !isLfe(speaker));
  let room = tuned?.room ?? null;
  const setup = { feeds: denseFeeds(isMain), feedback: null, bandShares: pinkShares(sampleRate) };
  const fdn = tuned && new Fdn(arena, setup, tuned.tuning);
  const sources = [...isMain.map(() => new Float32Array(0) as Float32Array), ...(fdn?.paths ?? [])];

  /** From the inputs and then the paths, before the balance of direct sound and room. */
  const routing = input.speakers.map((speaker, row) => [
    ...isMain.map((_, column) => Number(column === row)),
    ...(fdn ? densePathGains(mains.indexOf(speaker), mains.length) : []),
  ]);
  const sourceGains = new Float64Array(sources.length);
  /** LFE passes as it is. */
  const balance = (): Float64Array => {
    const direct = 1 / Math.sqrt(1 + roomPower(room));
    for (let column = 0; column < isMain.length; column++) sourceGains[column] = isMain[column] ? direct : 1;
    return sourceGains.fill(direct * Math.sqrt(roomPower(room)), isMain.length);
  };
  const mixer = new Mixer(routing, sampleRate, balance());

  return {
    latencyFrames: 0,
    get tailFrames(): number {
      return fdn?.tailFrames ?? 0;
    },
    process({ rows }, output, frames): void {
      for (let row = 0; row < rows.length; row++) sources[row] = rows[row];
      fdn?.process(rows, frames);
      mixer.process(sources, output.rows, frames);
    },
    update(_next, next?: TunedRoom | null): void {
      if (!fdn || !next || isSameRoom(room, next.room)) return;
      room = next.room;
      fdn.retune(next.tuning);
      mixer.setMatrix(routing, balance());
    },
    reset(): void {
      fdn?.reset();
      mixer.finishRamp();
    },
    inspect: (): RoomView => ({ room }),
  };
}
