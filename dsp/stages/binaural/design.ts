import { angleBetweenDeg, Neighbours, USUAL_DISTANCE_M } from '../../blocks/directions.ts';
import { DENSE_PATH_COUNT } from '../../blocks/fdn.ts';
import { type Hrtf, hasItd } from '../../blocks/hrtf/hrtf.ts';
import { HrirInterpolator, type Source } from '../../blocks/hrtf/interpolator.ts';
import { loadHrtf } from '../../blocks/hrtf/load.ts';
import { BAND_CENTRES_HZ, PinkLoudness } from '../../blocks/pink-loudness.ts';
import { unitaryMixingMatrix } from '../../blocks/unitary-matrix.ts';
import { PeriphonError } from '../../core/errors.ts';
import { isLfe, type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext, StageSetup } from '../../core/stage.ts';
import { sum } from '../../core/units.ts';
import { Arena } from '../../kernels/arena.ts';
import { type TunedRoom, tuneRoom } from '../room/tuning.ts';
import type { BinauralValues } from './declaration.ts';
import { buildScene, directedSpeakers, placeEchoes, type Scene } from './scene.ts';

/** Further than this from any measurement, a speaker is audibly somewhere else. */
const WIDEST_GAP_DEG = 25.5;
/** Limits the level matching for speakers in an HRTF's quiet directions, or a turn of the head could be deafening. */
const MAX_MAKE_UP_POWER = 10;
/** Of an HRTF whose responses are normalised to an energy of 1. */
const MIN_AUDIBLE_POWER = 1e-4;
/** With fewer feedback paths than this, the echoes are heard one by one. */
const MIN_SMOOTH_PATH_COUNT = 4;
const PROBE_COUNT = 6;
const STRAIGHT_AHEAD = { vector: { x: 1, y: 0, z: 0 }, gain: 1 };

/** The loudness of pink noise in both ears together, as a power relative to the noise's own. */
interface Levels {
  /** The mean of the speakers, all at the usual distance. */
  readonly speakerPower: number;
  /** The same at their own distances. */
  readonly placedPower: number;
  /** The mean of the echoes' directions, and each band's share of it. */
  readonly echoPower: number;
  readonly echoShares: readonly number[];
}

export interface BinauralDesign extends Scene, Levels {
  readonly hrtf: Hrtf;
  readonly tunedRoom: TunedRoom | null;
  /** The matrix of a room with one path for each speaker; `null` for any other. */
  readonly feedback: Matrix | null;
}

function measureLevels(arena: Arena, hrtf: Hrtf, scene: Scene, sampleRate: number, isRoomOnSpeakers: boolean): Levels {
  const loudness = new PinkLoudness(arena, sampleRate);
  const parts = [hrtf.early, ...(hrtf.late ? [hrtf.late] : [])].map((set) => {
    const filters = new HrirInterpolator(arena, hrtf, sampleRate, set);
    return { filters, taps: arena.floats(filters.tapCount) };
  });
  const bandsOf = (sources: readonly Source[], partCount: number): number[] => {
    const bands = BAND_CENTRES_HZ.map(() => 0);
    for (const { filters, taps } of parts.slice(0, partCount)) {
      for (let index = 0; index < 2 * sources.length; index++) {
        filters.write(sources[index >> 1], index & 1 ? 1 : 0, taps);
        loudness.addBands(taps, bands);
      }
    }
    return bands;
  };
  const speakers = scene.speakers.length > 0 ? scene.speakers : [STRAIGHT_AHEAD];
  const powers = speakers.map((speaker) => sum(bandsOf([speaker], parts.length)) / speakers.length);
  const around = scene.echoes.length > 0 ? scene.echoes : placeEchoes(PROBE_COUNT, hrtf);
  const echoBands = bandsOf(around, 1);
  const echoPower = sum(echoBands) / around.length;
  if (!(echoPower > MIN_AUDIBLE_POWER)) {
    throw new PeriphonError(`The HRTF "${hrtf.name}" has next to no audible sound; choose another file.`);
  }
  // The speakers' directions include the late part of a BRIR, so a room that shares them passes through it too.
  const roomBands = isRoomOnSpeakers ? bandsOf(speakers, parts.length) : echoBands;
  const roomPower = sum(roomBands) / (isRoomOnSpeakers ? speakers : around).length;
  const raised = powers.map((power) => Math.max(power, echoPower / MAX_MAKE_UP_POWER / speakers.length));
  return {
    speakerPower: sum(raised),
    placedPower: sum(raised.map((power, index) => power * speakers[index].gain ** 2)),
    echoPower: Math.max(roomPower, echoPower / MAX_MAKE_UP_POWER),
    echoShares: roomBands.map((band) => band / sum(roomBands)),
  };
}

function medianDistanceM({ speakers }: Layout): number {
  const distancesM = speakers.filter((speaker) => !isLfe(speaker)).map(({ distanceM = USUAL_DISTANCE_M }) => distanceM);
  return distancesM.sort((a, b) => a - b)[distancesM.length >> 1] ?? USUAL_DISTANCE_M;
}

function warnOfHrtf(hrtf: Hrtf, scene: Scene, hasRoom: boolean, { input, warn }: DesignContext): void {
  const neighbours = new Neighbours(hrtf.vectors);
  const unmeasured = scene.speakers
    .filter(({ vector }) => angleBetweenDeg(vector, neighbours.nearestTo(vector)) > WIDEST_GAP_DEG)
    .map(({ channel }) => input.speakers[channel].name);
  const subject = `The HRTF "${hrtf.name}"`;
  if (unmeasured.length > 0) {
    warn(`${subject} has no measurement near ${unmeasured.join(', ')}, so the nearest ones stand in.`);
  }
  if (!hasItd(hrtf)) {
    const isAdded = scene.speakers.some(({ extraItdS }) => extraItdS);
    const result = isAdded ? "an average head's is added" : 'the speakers will sound close together';
    warn(`${subject} has no time difference between the ears, so ${result}.`);
  }
  if (hrtf.late && hasRoom) {
    warn(`${subject} was measured in a room; set room=none to hear that room alone.`);
  }
}

/** Only a change to the room needs this. `update` takes a new pose without it. */
export function designUpdate(values: BinauralValues, { input, sampleRate }: StageSetup): TunedRoom | null {
  const pathCount = values.roomPaths === 'dense' ? DENSE_PATH_COUNT : directedSpeakers(values, input).length;
  return tuneRoom(values, pathCount, sampleRate);
}

export async function design(values: BinauralValues, context: DesignContext): Promise<BinauralDesign> {
  const { files, input, sampleRate } = context;
  const hrtf = await loadHrtf(files, values.hrtf, {
    equalised: values.eq === 'diffuse',
    distanceM: medianDistanceM(input),
    sampleRate,
  });
  const scene = buildScene(values, input, hrtf);
  const tunedRoom = designUpdate(values, context);
  const feedback = tunedRoom && values.roomPaths === 'speakers' ? unitaryMixingMatrix(scene.speakers.length) : null;
  warnOfHrtf(hrtf, scene, tunedRoom !== null, context);
  if (feedback && feedback.length < MIN_SMOOTH_PATH_COUNT) {
    context.warn(
      `Stage binaural: roomPaths=speakers gives ${layoutLabel(input)} so few paths that its echoes will flutter; use roomPaths=dense, or upmix first.`,
    );
  }
  const arena = new Arena();
  try {
    return { hrtf, tunedRoom, feedback, ...scene, ...measureLevels(arena, hrtf, scene, sampleRate, feedback !== null) };
  } finally {
    arena.dispose();
  }
}
