/** Round pictures seen from above: the front is at the top, and azimuth is positive to the left. */
import { RADIANS_PER_DEGREE } from '../../dsp/core/units.ts';
import { faded, palette } from './palette.ts';
import { circle, fill, type Point, stroke } from './pen.ts';

export interface Dial extends Point {
  readonly radius: number;
}

/** The largest dial that leaves a margin round it. */
export function dialIn({ width, height }: { width: number; height: number }, marginPx: number): Dial {
  return { x: width / 2, y: height / 2, radius: Math.max(8, Math.min(width, height) / 2 - marginPx) };
}

/** A reach is 0 in the middle and 1 on the rim. */
export function pointOnDial(dial: Dial, azimuthDeg: number, reach: number): Point {
  const angle = azimuthDeg * RADIANS_PER_DEGREE;
  return { x: dial.x - Math.sin(angle) * reach * dial.radius, y: dial.y - Math.cos(angle) * reach * dial.radius };
}

export function placeOnDial(dial: Dial, { x, y }: Point): { azimuthDeg: number; reach: number } {
  return {
    azimuthDeg: Math.atan2(dial.x - x, dial.y - y) / RADIANS_PER_DEGREE,
    reach: Math.hypot(x - dial.x, y - dial.y) / dial.radius,
  };
}

/** An azimuth as the canvas measures angles. */
export function canvasAngle(azimuthDeg: number): number {
  return (-90 - azimuthDeg) * RADIANS_PER_DEGREE;
}

/** The floor of a dial, with a spoke every 30° and ticks round the rim. */
export function drawDialFace(context: CanvasRenderingContext2D, dial: Dial): void {
  const { well, grid, rule } = palette();
  circle(context, dial, dial.radius);
  fill(context, well);
  stroke(context, rule);
  const spokes = (stepDeg: number, from: number, to: number, colour: string): void => {
    context.beginPath();
    for (let azimuthDeg = 0; azimuthDeg < 360; azimuthDeg += stepDeg) {
      const [inner, outer] = [pointOnDial(dial, azimuthDeg, from), pointOnDial(dial, azimuthDeg, to)];
      context.moveTo(inner.x, inner.y);
      context.lineTo(outer.x, outer.y);
    }
    stroke(context, colour);
  };
  spokes(30, 0.12, 1, grid);
  spokes(dial.radius > 120 ? 5 : 10, 1, 1 + 4 / dial.radius, rule);
}

/** The listener from above. */
export function drawHead(context: CanvasRenderingContext2D, at: Point, radius: number, yawDeg: number): void {
  const { raised, text } = palette();
  context.save();
  context.translate(at.x, at.y);
  context.rotate(-yawDeg * RADIANS_PER_DEGREE);
  const outline = faded(text, 0.75);
  for (const side of [-1, 1]) {
    context.beginPath();
    context.ellipse(side * 0.88 * radius, 0.05 * radius, 0.18 * radius, 0.3 * radius, 0, 0, 2 * Math.PI);
    fill(context, raised);
    stroke(context, outline);
  }
  context.beginPath();
  context.ellipse(0, 0, 0.86 * radius, radius, 0, -Math.PI / 2 + 0.3, 1.5 * Math.PI - 0.3);
  context.lineTo(0, -1.32 * radius);
  context.closePath();
  fill(context, raised);
  stroke(context, outline, 1.25);
  context.restore();
}
