/** The few marks that every picture is made of. */
import { palette } from './palette.ts';

type Context = CanvasRenderingContext2D;

export interface Point {
  readonly x: number;
  readonly y: number;
}

export interface Box extends Point {
  readonly width: number;
  readonly height: number;
}

export interface LabelStyle {
  readonly align?: CanvasTextAlign;
  readonly colour?: string;
  readonly sizePx?: number;
}

/** The size that each context was last set to, with the text that it reads back as. */
const fonts = new WeakMap<Context, { sizePx: number; font: string }>();

/** Text centred on `y`. */
export function label(context: Context, text: string, x: number, y: number, style: LabelStyle = {}): void {
  const { align = 'center', colour = palette().faintText, sizePx = 10 } = style;
  const last = fonts.get(context);
  // Setting a font parses it, which costs more than drawing the text.
  if (last?.sizePx !== sizePx || last.font !== context.font) {
    context.font = `500 ${sizePx}px ${palette().fontFamily}`;
    fonts.set(context, { sizePx, font: context.font });
  }
  context.textAlign = align;
  context.textBaseline = 'middle';
  context.fillStyle = colour;
  context.fillText(text, x, y);
}

export function fillBox(context: Context, colour: string | CanvasGradient, { x, y, width, height }: Box): void {
  context.fillStyle = colour;
  context.fillRect(x, y, width, height);
}

/** Rules sit on whole pixels, so that they stay thin. */
export function horizontalRule(context: Context, colour: string, box: Box, y: number): void {
  fillBox(context, colour, { x: box.x, y: Math.round(y), width: box.width, height: 1 });
}

export function verticalRule(context: Context, colour: string, box: Box, x: number): void {
  fillBox(context, colour, { x: Math.round(x), y: box.y, width: 1, height: box.height });
}

/** Starts a path through the points. A point that is not finite leaves a gap. */
export function trace(context: Context, points: readonly Point[]): void {
  context.beginPath();
  let isDown = false;
  for (const { x, y } of points) {
    const isFinitePoint = Number.isFinite(x + y);
    if (isFinitePoint && isDown) context.lineTo(x, y);
    else if (isFinitePoint) context.moveTo(x, y);
    isDown = isFinitePoint;
  }
}

export function circle(context: Context, { x, y }: Point, radius: number): void {
  context.beginPath();
  context.arc(x, y, Math.max(0, radius), 0, 2 * Math.PI);
}

export function stroke(context: Context, colour: string | CanvasGradient, width = 1, dash: number[] = []): void {
  context.strokeStyle = colour;
  context.lineWidth = width;
  context.lineJoin = 'round';
  context.setLineDash(dash);
  context.stroke();
}

export function fill(context: Context, colour: string | CanvasGradient): void {
  context.fillStyle = colour;
  context.fill();
}

/** A soft round light that fades to nothing at `radius`. */
export function glow(context: Context, centre: Point, radius: number, colourAt: (alpha: number) => string): void {
  const gradient = context.createRadialGradient(centre.x, centre.y, 0, centre.x, centre.y, Math.max(0, radius));
  for (const [offset, alpha] of [
    [0, 1],
    [0.25, 0.7],
    [0.5, 0.3],
    [0.75, 0.07],
    [1, 0],
  ]) {
    gradient.addColorStop(offset, colourAt(alpha));
  }
  circle(context, centre, radius);
  fill(context, gradient);
}
