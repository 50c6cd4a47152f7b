/** Plots with two axes: their scales, their grid and their curves. */
import { clamp } from '../../dsp/core/units.ts';
import { signed } from './figures.ts';
import { faded, palette } from './palette.ts';
import { type Box, fill, horizontalRule, label, type Point, stroke, trace, verticalRule } from './pen.ts';
import type { Surface } from './use-canvas.ts';

export interface Axis {
  readonly min: number;
  readonly max: number;
  readonly isLog?: boolean;
  /** Each has a rule, and a label where there is room. */
  readonly ticks: readonly number[];
  /** The tick with a stronger rule. */
  readonly origin?: number;
  format(value: number): string;
}

export interface Plot {
  readonly context: CanvasRenderingContext2D;
  readonly box: Box;
  x(value: number): number;
  /** Kept inside the box. */
  y(value: number): number;
}

export const FREQUENCY_AXIS: Axis = {
  min: 20,
  max: 20_000,
  isLog: true,
  ticks: [20, 50, 100, 200, 500, 1000, 2000, 5000, 10_000, 20_000],
  format: (hz) => (hz < 1000 ? `${hz}` : `${hz / 1000}k`),
};

/** Ticks at every multiple of `step`. */
export function linearAxis(min: number, max: number, step: number, format?: Axis['format']): Axis {
  const first = Math.ceil(min / step - 1e-9);
  const ticks = Array.from({ length: Math.floor(max / step + 1e-9) - first + 1 }, (_, index) => (first + index) * step);
  return { min, max, ticks, origin: 0, format: format ?? ((value): string => signed(value, step < 1 ? 1 : 0)) };
}

/** A dB axis about zero, just wide enough for the values. */
export function gainAxis(valuesDb: readonly number[]): Axis {
  const reachDb = valuesDb.reduce((most, value) => Math.max(most, Math.abs(value)), 0);
  const rangeDb = [6, 12, 18].find((range) => range >= reachDb) ?? 24;
  return linearAxis(-rangeDb, rangeDb, rangeDb === 6 ? 3 : 6);
}

/** Where a value lies along an axis, from 0 to 1. */
export function shareOf({ min, max, isLog }: Axis, value: number): number {
  return isLog ? Math.log(value / min) / Math.log(max / min) : (value - min) / (max - min);
}

/** Every second or third tick, keeping the origin, when all would crowd. */
function roomyTicks(axis: Axis, lengthPx: number, gapPx: number): number[] {
  const stride = Math.ceil((gapPx * (axis.ticks.length - 1)) / Math.max(1, lengthPx));
  const anchor = Math.max(0, axis.ticks.indexOf(axis.origin ?? 1000));
  return axis.ticks.filter((_, index) => (index - anchor) % Math.max(1, stride) === 0);
}

/** Draws the grid and its labels over the whole surface. */
export function drawPlot({ context, width, height }: Surface, xAxis: Axis, yAxis: Axis): Plot {
  const box = { x: 32, y: 6, width: width - 42, height: height - 24 };
  const x = (value: number): number => box.x + box.width * shareOf(xAxis, value);
  const y = (value: number): number => box.y + box.height * (1 - clamp(shareOf(yAxis, value), 0, 1));
  const { grid, rule } = palette();
  for (const tick of xAxis.ticks) verticalRule(context, grid, box, x(tick));
  for (const tick of roomyTicks(yAxis, box.height, 17)) {
    horizontalRule(context, tick === yAxis.origin ? rule : grid, box, y(tick));
    label(context, yAxis.format(tick), box.x - 6, y(tick) + 1, { align: 'right' });
  }
  for (const tick of roomyTicks(xAxis, box.width, 34)) {
    const text = xAxis.format(tick);
    label(context, text, Math.min(x(tick), width - 3.2 * text.length), height - 7);
  }
  return { context, box, x, y };
}

export interface CurveStyle {
  readonly colour: string;
  readonly widthPx?: number;
  readonly dash?: number[];
  /** Shades from the curve to this value. */
  readonly shadeTo?: number;
  readonly shadeAlpha?: number;
  /** Rounds the corners between a few bands. */
  readonly isSmooth?: boolean;
}

/** More points, eased between the given ones so that the curve passes through each and never overshoots. */
function smoothed(points: readonly Point[]): Point[] {
  const slopeAt = (index: number): number => {
    const [before, here, after] = [points[index - 1], points[index], points[index + 1]];
    if (!before || !after) return 0;
    const [left, right] = [(here.y - before.y) / (here.x - before.x), (after.y - here.y) / (after.x - here.x)];
    return left * right > 0 ? (2 * left * right) / (left + right) : 0;
  };
  return points.flatMap((from, index) => {
    const to = points[index + 1];
    if (!to) return from;
    const [run, rise] = [to.x - from.x, to.y - from.y];
    const [lead, lag] = [run * slopeAt(index) - rise, rise - run * slopeAt(index + 1)];
    const count = Math.ceil(run / 5);
    return Array.from({ length: count }, (_, step) => {
      const share = step / count;
      return {
        x: from.x + run * share,
        y: from.y + rise * share + share * (1 - share) * ((1 - share) * lead + share * lag),
      };
    });
  });
}

/** A shade down to the floor fades out on the way. */
function shadeOf(
  { context, box }: Plot,
  { colour, shadeAlpha = 0.14 }: CurveStyle,
  baseY: number,
): string | CanvasGradient {
  if (baseY < box.y + box.height) return faded(colour, shadeAlpha);
  const gradient = context.createLinearGradient(0, box.y, 0, baseY);
  gradient.addColorStop(0, faded(colour, 2 * shadeAlpha));
  gradient.addColorStop(1, faded(colour, 0.1 * shadeAlpha));
  return gradient;
}

/** `NaN` leaves a gap. */
export function drawCurve(plot: Plot, xs: readonly number[], ys: readonly number[], style: CurveStyle): void {
  const { context, box } = plot;
  const given = ys.map((value, index) => ({ x: plot.x(xs[index]), y: plot.y(value) }));
  const points = style.isSmooth ? smoothed(given) : given;
  if (points.length < 2) return;
  context.save();
  context.beginPath();
  // What rests on the floor is off the scale, and is not drawn.
  context.rect(box.x, box.y - 2, box.width + 1, box.height + 1);
  context.clip();
  if (style.shadeTo !== undefined) {
    const base = plot.y(style.shadeTo);
    const edge = points.map(({ x, y }) => ({ x, y: Number.isNaN(y) ? base : y }));
    trace(context, [{ x: edge[0].x, y: base }, ...edge, { x: edge[edge.length - 1].x, y: base }]);
    fill(context, shadeOf(plot, style, base));
  }
  trace(context, points);
  stroke(context, style.colour, style.widthPx ?? 1.5, style.dash);
  context.restore();
}
