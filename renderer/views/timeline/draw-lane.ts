/** Between a lane's points and its picture. */
import { countUpTo, type Lane, type Point, valueAt } from '../../../dsp/core/automation.ts';
import { clamp } from '../../../dsp/core/units.ts';
import { fromTravel, type NumberScale, toTravel } from '../../controls/number-scale.ts';
import { palette } from '../../drawing/palette.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import type { Span } from '../../store/timeline.ts';

const MARGIN_PX = 5;
const REACH_PX = 8;
const POINT_RADIUS_PX = 3;

export interface LanePicture {
  readonly width: number;
  readonly height: number;
  /** On the lane's own time. */
  readonly span: Span;
  readonly scale: NumberScale;
}

const xOf = ({ width, span }: LanePicture, timeS: number): number => ((timeS - span.startS) / span.lengthS) * width;
const timeOf = ({ width, span }: LanePicture, x: number): number => span.startS + (x / width) * span.lengthS;
const yOf = ({ height, scale }: LanePicture, value: number): number =>
  height - MARGIN_PX - toTravel(scale, value) * (height - 2 * MARGIN_PX);

export const placeOf = (picture: LanePicture, [timeS, value]: Point): { x: number; y: number } => ({
  x: xOf(picture, timeS),
  y: yOf(picture, value),
});

export function pointAt(picture: LanePicture, x: number, y: number, isFine: boolean): Point {
  const { height, scale } = picture;
  const travel = clamp((height - MARGIN_PX - y) / (height - 2 * MARGIN_PX), 0, 1);
  return [timeOf(picture, x), fromTravel(scale, travel, isFine) ?? scale.min];
}

/** The point within reach of a place, or -1. */
export function nearestPoint(picture: LanePicture, lane: Lane, x: number, y: number): number {
  const distances = lane.map(([timeS, value]) => Math.hypot(xOf(picture, timeS) - x, yOf(picture, value) - y));
  const least = distances.reduce((a, b) => Math.min(a, b), REACH_PX);
  return distances.lastIndexOf(least);
}

export function drawLane({ context }: Surface, picture: LanePicture, lane: Lane, selected: number): void {
  const { width, span } = picture;
  const { accent, well, text } = palette();
  const countUpToTime = (timeS: number): number => countUpTo(lane, (points, index) => points[index][0], timeS);
  const [first, end] = [Math.max(0, countUpToTime(span.startS) - 1), countUpToTime(span.startS + span.lengthS)];
  // The line is straight in the parameter's own unit, which a logarithmic scale bends.
  const between = Array.from({ length: Math.ceil(width / 4) + 1 }, (_, step): Point => {
    const timeS = timeOf(picture, 4 * step);
    return [timeS, valueAt(lane, timeS)];
  });
  context.strokeStyle = accent;
  context.lineWidth = 1.5;
  context.beginPath();
  for (const [timeS, value] of [...lane.slice(first, end), ...between].sort((a, b) => a[0] - b[0]))
    context.lineTo(xOf(picture, timeS), yOf(picture, value));
  context.stroke();
  for (let index = first; index < end; index++) {
    const { x, y } = placeOf(picture, lane[index]);
    context.fillStyle = index === selected ? text : well;
    context.beginPath();
    context.arc(x, y, POINT_RADIUS_PX + Number(index === selected), 0, 2 * Math.PI);
    context.fill();
    context.stroke();
  }
}
