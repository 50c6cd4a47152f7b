import { Fdn } from '../../blocks/fdn.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { pinkShares } from '../../blocks/pink-loudness.ts';
import { isLfe } from '../../core/layouts.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { isSameRoom, type RoomValues, roomOf, roomPower } from './rooms.ts';
import type { RoomView } from './view.ts';

export function create(values: RoomValues, { arena, sampleRate, input }: StageContext): Stage<RoomValues> {
  const mains = input.speakers.filter((speaker) => !isLfe(speaker));
  const feeds = input.speakers.map((speaker) => !isLfe(speaker));
  let room = mains.length > 0 ? roomOf(values) : null;
  const fdn =
    room && new Fdn(arena, { sampleRate, feeds, outputCount: mains.length, bandShares: pinkShares(sampleRate) }, room);

  /** From the inputs and then the paths. LFE passes as it is. */
  const matrix = (): number[][] => {
    const direct = 1 / Math.sqrt(1 + roomPower(room));
    const reverberant = direct * Math.sqrt(roomPower(room));
    return input.speakers.map((speaker, row) => [
      ...feeds.map((isFed, column) => (column !== row ? 0 : isFed ? direct : 1)),
      ...(fdn?.outputGains(mains.indexOf(speaker)).map((gain) => gain * reverberant) ?? []),
    ]);
  };
  const mixer = new Mixer(matrix(), sampleRate);
  const sources = [...feeds.map(() => new Float32Array(0) as Float32Array), ...(fdn?.paths ?? [])];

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
    update(nextValues): void {
      const next = roomOf(nextValues);
      if (!fdn || !next || isSameRoom(room, next)) return;
      room = next;
      fdn.setDecay(next);
      mixer.setMatrix(matrix());
    },
    reset(): void {
      fdn?.reset();
      mixer.finishRamp();
    },
    inspect: (): RoomView => ({ room }),
  };
}
