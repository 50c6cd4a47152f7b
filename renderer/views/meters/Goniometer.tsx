import type { ReactElement } from 'react';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { follow } from '../../drawing/ballistics.ts';
import { type Dial, pointOnDial } from '../../drawing/dial.ts';
import { Picture } from '../../drawing/Picture.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { type Box, circle, fill, fillBox, label, stroke, trace, verticalRule } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';

interface Scope {
  /** The newest first. */
  readonly sweeps: readonly (readonly number[])[];
  /** The level on the rim, which follows the signal. */
  readonly rim: number;
  readonly correlation: number | null;
}

const AT_REST: Scope = { sweeps: [], rim: 0, correlation: null };
const SWEEP_ALPHAS = [0.8, 0.35, 0.15];
/** −50 dBFS: hiss is not blown up to fill the picture. */
const QUIETEST_RIM = 0.003;

function advance(scope: Scope, { playing, goniometer, correlation }: MeterFrame, stepS: number): Scope {
  if (!playing) return AT_REST;
  let peak = QUIETEST_RIM;
  for (let at = 0; at < goniometer.length; at += 2)
    peak = Math.max(peak, Math.hypot(goniometer[at], goniometer[at + 1]));
  return {
    sweeps: [goniometer, ...scope.sweeps].slice(0, SWEEP_ALPHAS.length),
    rim: follow([scope.rim], [peak], stepS, 0, 0.8)[0],
    correlation,
  };
}

function drawSweeps(context: CanvasRenderingContext2D, dial: Dial, { sweeps, rim }: Scope): void {
  const { well, grid, accent } = palette();
  circle(context, dial, dial.radius);
  fill(context, well);
  for (const azimuthDeg of [0, 45, 90, 135]) {
    trace(context, [pointOnDial(dial, azimuthDeg, 1), pointOnDial(dial, azimuthDeg, -1)]);
    stroke(context, grid);
  }
  const scale = (0.95 * Math.SQRT1_2 * dial.radius) / rim;
  for (const [age, pairs] of sweeps.entries()) {
    context.beginPath();
    for (let at = 0; at < pairs.length; at += 2) {
      const [left, right] = [pairs[at] * scale, pairs[at + 1] * scale];
      context.lineTo(dial.x + right - left, dial.y - left - right);
    }
    stroke(context, faded(accent, SWEEP_ALPHAS[age]), 0.75);
  }
  label(context, 'L', dial.x - dial.radius + 6, 6, { sizePx: 9 });
  label(context, 'R', dial.x + dial.radius - 6, 6, { sizePx: 9 });
}

function drawCorrelation(context: CanvasRenderingContext2D, box: Box, correlation: number | null): void {
  const { well, rule, accent, warning } = palette();
  const middle = box.x + box.width / 2;
  fillBox(context, well, box);
  if (correlation !== null) {
    fillBox(context, correlation < 0 ? warning : accent, { ...box, x: middle, width: (correlation * box.width) / 2 });
  }
  verticalRule(context, rule, { ...box, y: box.y - 2, height: box.height + 4 }, middle);
  label(context, '−1', box.x - 4, box.y + 2.5, { align: 'right', sizePx: 9 });
  label(context, '+1', box.x + box.width + 4, box.y + 2.5, { align: 'left', sizePx: 9 });
}

function paint({ context, width, height }: Surface, scope: Scope): void {
  const radius = Math.min(width, height - 14) / 2;
  drawSweeps(context, { x: width / 2, y: radius, radius }, scope);
  drawCorrelation(context, { x: 16, y: height - 7, width: width - 32, height: 4 }, scope.correlation);
}

export function Goniometer(): ReactElement {
  const canvas = useLiveCanvas(AT_REST, advance, paint);
  return <Picture canvas={canvas} className="goniometer" label="Goniometer and correlation of the stereo fold-down" />;
}
