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

/** Makes each value once. Fonts, gradients and paths cost more to make than to draw. */
export function kept<Key, Value>(make: (key: Key) => Value): (key: Key) => Value {
  const made = new Map<Key, Value>();
  return (key) => {
    if (!made.has(key)) made.set(key, make(key));
    return made.get(key) as Value;
  };
}

export const fontOf: (sizePx: number) => string = kept((sizePx: number) => `500 ${sizePx}px ${palette().fontFamily}`);

/** Text centred on `y`. */
export function label(context: Context, text: string, x: number, y: number, style: LabelStyle = {}): void {
  const { align = 'center', colour = palette().faintText, sizePx = 10 } = style;
  context.font = fontOf(sizePx);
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
