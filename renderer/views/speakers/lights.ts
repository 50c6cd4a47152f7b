/** Beams and glows. Each is made once, at unit size, and is placed and dimmed as it is drawn. */
import { RADIANS_PER_DEGREE } from '../../../dsp/core/units.ts';
import { pointOnDial } from '../../drawing/dial.ts';
import { faded } from '../../drawing/palette.ts';
import { kept, type Point } from '../../drawing/pen.ts';

type Context = CanvasRenderingContext2D;

/** A beam is these petals, one inside another, so that it has a bright core. */
const HALF_WIDTHS_DEG = [13, 8, 3.6];
const UNIT_DIAL = { x: 0, y: 0, radius: 1 };

/** A gradient belongs to no canvas, but needs one to make it. */
const workshop = (): OffscreenCanvasRenderingContext2D =>
  new OffscreenCanvas(1, 1).getContext('2d') as OffscreenCanvasRenderingContext2D;

function withAlphas(gradient: CanvasGradient, colour: string, alphas: readonly number[]): CanvasGradient {
  for (const [stop, alpha] of alphas.entries()) gradient.addColorStop(stop / (alphas.length - 1), faded(colour, alpha));
  return gradient;
}

const beamInk = kept((colour: string) =>
  withAlphas(workshop().createLinearGradient(0, 0, 0, -1), colour, [0, 0.12, 0.5]),
);
const glowInk = kept((colour: string) =>
  withAlphas(workshop().createRadialGradient(0, 0, 0, 0, 0, 1), colour, [1, 0.7, 0.3, 0.07, 0]),
);

const petal = kept((halfWidthDeg: number) => {
  const path = new Path2D();
  for (let step = -16; step <= 16; step++) {
    const aside = Math.sign(step) * Math.abs(step / 16) ** 1.5;
    const { x, y } = pointOnDial(UNIT_DIAL, aside * halfWidthDeg, 1 - aside ** 2);
    path.lineTo(x, y);
  }
  return path;
});

function place(context: Context, at: Point, sizePx: number, alpha: number, ink: CanvasGradient): void {
  context.save();
  context.transform(sizePx, 0, 0, sizePx, at.x, at.y);
  context.globalAlpha = alpha;
  context.fillStyle = ink;
}

export function drawBeam(
  context: Context,
  from: Point,
  azimuthDeg: number,
  lengthPx: number,
  colour: string,
  alpha: number,
): void {
  place(context, from, lengthPx, alpha, beamInk(colour));
  context.rotate(-azimuthDeg * RADIANS_PER_DEGREE);
  for (const halfWidthDeg of HALF_WIDTHS_DEG) context.fill(petal(halfWidthDeg));
  context.strokeStyle = beamInk(colour);
  context.lineWidth = 1 / lengthPx;
  context.stroke(petal(HALF_WIDTHS_DEG[0]));
  context.restore();
}

export function drawGlow(context: Context, at: Point, radiusPx: number, colour: string, alpha: number): void {
  place(context, at, radiusPx, alpha, glowInk(colour));
  context.fillRect(-1, -1, 2, 2);
  context.restore();
}
