import { Delay } from '../../blocks/delay.ts';
import { diagonalMatrix, Mixer } from '../../blocks/mixer.ts';
import { isLfe, type Layout } from '../../core/layouts.ts';
import type { Matrix, PerSpeaker } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext, StageSetup } from '../../core/stage.ts';
import { dbToGain, SPEED_OF_SOUND_M_PER_S } from '../../core/units.ts';
import { BassManager, LFE_BOOST_DB } from './bass-manager.ts';
import type { SpeakersValues } from './declaration.ts';

/** The crossover has rung down by 120 dB after this many of its periods. */
const RING_PERIODS = 4;

function byChannel(each: PerSpeaker, layout: Layout): (number | undefined)[] {
  const given = new Map(Object.entries(each));
  return layout.speakers.map(({ name }, index) => given.get(name) ?? given.get(`${index + 1}`));
}

/** The trims and polarities as a matrix, with the LFE's gain unless the crossover applies it. */
export function designUpdate(values: SpeakersValues, { input: layout }: StageSetup): Matrix {
  const polarities = byChannel(values.polarity, layout);
  const lfeDb = values.bassHz === null ? (values.lfeGainDb ?? 0) : 0;
  return diagonalMatrix(
    byChannel(values.trimDb, layout).map(
      (trimDb = 0, index) =>
        dbToGain(trimDb + (isLfe(layout.speakers[index]) ? lfeDb : 0)) * ((polarities[index] ?? 1) < 0 ? -1 : 1),
    ),
  );
}

function delaysS(values: SpeakersValues, layout: Layout): number[] {
  const distancesM = byChannel(values.distanceM, layout).map(
    (given, index) => given ?? layout.speakers[index].distanceM,
  );
  const farthestM = Math.max(...distancesM.map((distanceM) => distanceM ?? 0));
  return byChannel(values.delayMs, layout).map(
    (delayMs = 0, index) => delayMs / 1000 + (farthestM - (distancesM[index] ?? farthestM)) / SPEED_OF_SOUND_M_PER_S,
  );
}

export function design({ distanceM }: SpeakersValues, { input, warn }: DesignContext): undefined {
  const given = byChannel(distanceM, input);
  const known = input.speakers.filter((speaker, index) => (given[index] ?? speaker.distanceM) !== undefined);
  if (input.speakers.length === 1 || known.length !== 1 || Object.keys(distanceM).length === 0) return;
  warn(`Stage speakers: the distance of ${known[0].name} alone has no effect; give the other speakers theirs too.`);
}

export function create(values: SpeakersValues, context: StageContext): Stage<SpeakersValues> {
  const { arena, sampleRate, input: layout } = context;
  const crossoverHz = layout.speakers.some(isLfe) ? values.bassHz : null;
  const levels =
    values.lfeGainDb === null && values.lfeBoost === 'amplifier'
      ? { lfeDb: 0, redirectedDb: -LFE_BOOST_DB }
      : { lfeDb: values.lfeGainDb ?? LFE_BOOST_DB, redirectedDb: 0 };
  const bass = crossoverHz === null ? null : new BassManager(context, crossoverHz, levels);
  const managed = arena.planes(bass ? layout.speakers.length : 0).rows;
  const gains = new Mixer(designUpdate(values, context), sampleRate);
  const delayFrames = delaysS(values, layout).map((seconds) => Math.round(seconds * sampleRate));
  const delays = delayFrames.map((frames) => (frames > 0 ? new Delay(arena, frames) : null));
  return {
    // The delays are the point of the stage, so they are not taken off again.
    latencyFrames: 0,
    tailFrames: Math.max(...delayFrames) + (crossoverHz ? Math.ceil((RING_PERIODS * sampleRate) / crossoverHz) : 0),
    process(input, output, frames): void {
      bass?.process(input.rows, managed, frames);
      gains.process(bass ? managed : input.rows, output.rows, frames);
      for (let row = 0; row < delays.length; row++) delays[row]?.process(output.rows[row], output.rows[row], frames);
    },
    update: (next, matrix?: Matrix): void => gains.setMatrix(matrix ?? designUpdate(next, context)),
    reset(): void {
      bass?.reset();
      gains.finishRamp();
      for (const delay of delays) delay?.reset();
    },
  };
}
