import { Delay } from '../../blocks/delay.ts';
import { diagonalMatrix, Mixer } from '../../blocks/mixer.ts';
import { isLfe, type Layout, layoutLabel } from '../../core/layouts.ts';
import type { Matrix, PerSpeaker } from '../../core/params.ts';
import type { DesignContext, Stage, StageContext } from '../../core/stage.ts';
import { dbToGain, SPEED_OF_SOUND_M_PER_S } from '../../core/units.ts';
import { BassManager } from './bass-manager.ts';
import type { SpeakersValues } from './declaration.ts';

/** The crossover has rung down by 120 dB after this many of its periods. */
const RING_PERIODS = 4;

function byChannel(each: PerSpeaker, layout: Layout): (number | undefined)[] {
  const given = new Map(Object.entries(each));
  return layout.speakers.map(({ name }, index) => given.get(name) ?? given.get(`${index + 1}`));
}

function gainsOf(values: SpeakersValues, layout: Layout): Matrix {
  const polarities = byChannel(values.polarity, layout);
  return diagonalMatrix(
    byChannel(values.trimDb, layout).map(
      (trimDb = 0, index) => dbToGain(trimDb) * ((polarities[index] ?? 1) < 0 ? -1 : 1),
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

export function design({ bassHz }: SpeakersValues, { input, warn }: DesignContext): undefined {
  if (bassHz === null || input.speakers.some(isLfe)) return;
  warn(`Stage speakers leaves the bass where it is, because ${layoutLabel(input)} has no LFE output for a subwoofer.`);
}

export function create(values: SpeakersValues, context: StageContext): Stage<SpeakersValues> {
  const { arena, sampleRate, input: layout } = context;
  const crossoverHz = layout.speakers.some(isLfe) ? values.bassHz : null;
  const bass = crossoverHz === null ? null : new BassManager(context, crossoverHz, values.lfeBoost === 'stage');
  const managed = arena.planes(bass ? layout.speakers.length : 0).rows;
  const gains = new Mixer(gainsOf(values, layout), sampleRate);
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
    update: (next): void => gains.setMatrix(gainsOf(next, layout)),
    reset(): void {
      bass?.reset();
      gains.finishRamp();
      for (const delay of delays) delay?.reset();
    },
  };
}
