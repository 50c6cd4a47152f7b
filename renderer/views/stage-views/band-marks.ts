/** What the stages' plots over frequency share. */
import { powerToDb } from '../../../dsp/core/units.ts';
import { figure } from '../../drawing/figures.ts';
import { label } from '../../drawing/pen.ts';
import { type Axis, type CurveStyle, FREQUENCY_AXIS, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';

/** The stages' lowest bands lie at about 40 Hz. */
export const BAND_AXIS: Axis = { ...FREQUENCY_AXIS, min: 40, ticks: FREQUENCY_AXIS.ticks.slice(1) };
export const BAND_LEVEL_AXIS = linearAxis(-78, -12, 12);
/** Meter frames come this often, in the audio's own time. */
export const FRAME_S = 1 / 30;

/** The last few seconds, up to now. */
export function pastAxis(spanS: number, stepS: number): Axis {
  return linearAxis(-spanS, 0, stepS, (timeS) => (timeS === 0 ? 'now' : `${figure(timeS, 0)} s`));
}

export function bandStyle(colour: string, shadeAlpha: number): CurveStyle {
  return { colour, shadeTo: -Infinity, shadeAlpha, isSmooth: true };
}

/** Each band's mean over the lists, of which the first counts most. */
export function meanByBand(lists: readonly (readonly number[])[]): number[] {
  const alike = lists.filter((list) => list.length === lists[0].length);
  const weights = (alike.length * (alike.length + 1)) / 2;
  return (alike[0] ?? []).map(
    (_, band) => alike.reduce((sum, list, age) => sum + (alike.length - age) * list[band], 0) / weights,
  );
}

/** The same for levels, which are averaged as powers. */
export function meanLevelsDb(lists: readonly (readonly number[])[]): number[] {
  return meanByBand(lists.map((levelsDb) => levelsDb.map((levelDb) => 10 ** (levelDb / 10)))).map(powerToDb);
}

export function drawHint({ context, width, height }: Surface, text = 'Play to see it'): void {
  label(context, text, width / 2 + 10, height / 2 - 16, { sizePx: 12 });
}
