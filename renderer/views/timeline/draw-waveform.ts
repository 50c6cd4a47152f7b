import type { Region } from '../../../main/api/schemas/common.ts';
import { palette } from '../../drawing/palette.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import type { SourceClock } from '../../store/timecode.ts';
import type { Span } from '../../store/timeline.ts';
import type { Waveform } from '../../store/waveform.ts';
import { timecodeTicks, timeTicks } from './ruler-ticks.ts';

const LEAST_TICK_GAP_PX = 88;
/** A quiet file is drawn larger, but only so far. */
const LEAST_FULL_SCALE = 0.1;
const MARGIN_PX = 4;

function drawRuler({ context, width, height }: Surface, span: Span, clock: SourceClock | null): void {
  const leastStepS = (LEAST_TICK_GAP_PX / width) * span.lengthS;
  const { grid, faintText, fontFamily } = palette();
  context.font = `10px ${fontFamily}`;
  for (const { timeS, label } of clock ? timecodeTicks(span, leastStepS, clock) : timeTicks(span, leastStepS)) {
    const x = Math.round(((timeS - span.startS) / span.lengthS) * width);
    context.fillStyle = grid;
    context.fillRect(x, 0, 1, height);
    context.fillStyle = faintText;
    context.fillText(label, x + 5, 12);
  }
}

/** The largest peak and the RMS of the columns under each pixel of the screen. */
function gather(wave: Waveform, firstColumn: number, columnsPerPixel: number, pixels: number): [number[], number[]] {
  const [peaks, levels]: number[][] = [[], []];
  for (let pixel = 0; pixel < pixels; pixel++) {
    const from = Math.floor(firstColumn + pixel * columnsPerPixel);
    const to = Math.min(wave.peaks.length, Math.max(from + 1, Math.floor(firstColumn + (pixel + 1) * columnsPerPixel)));
    if (from >= to) break;
    let [peak, power] = [0, 0];
    for (let column = Math.max(0, from); column < to; column++) {
      peak = Math.max(peak, wave.peaks[column]);
      power += wave.rms[column] ** 2;
    }
    peaks.push(peak);
    levels.push(Math.sqrt(power / (to - from)));
  }
  return [peaks, levels];
}

export function drawWaveform(
  surface: Surface,
  wave: Waveform,
  sampleRate: number,
  span: Span,
  clock: SourceClock | null,
  stemStartS: number,
): void {
  const { context, width, height, pixelRatio } = surface;
  drawRuler(surface, span, clock);
  const pixels = Math.round(width * pixelRatio);
  const columnsPerS = sampleRate / wave.framesPerColumn;
  const [peaks, levels] = gather(
    wave,
    (span.startS - stemStartS) * columnsPerS,
    (span.lengthS * columnsPerS) / pixels,
    pixels,
  );
  const top = 14;
  const middle = (top + height - MARGIN_PX) / 2;
  const scale = (middle - top) / Math.max(LEAST_FULL_SCALE, wave.highestPeak);
  context.fillStyle = palette().accent;
  for (const [values, alpha] of [
    [peaks, 0.45],
    [levels, 1],
  ] as const) {
    context.globalAlpha = alpha;
    context.beginPath();
    for (const [pixel, value] of values.entries()) {
      if (span.startS + (pixel / pixels) * span.lengthS < stemStartS) continue;
      const half = Math.max(0.5, value * scale);
      context.rect(pixel / pixelRatio, middle - half, 1 / pixelRatio, 2 * half);
    }
    context.fill();
  }
}

export function drawRegion({ context, width, height }: Surface, region: Region, span: Span, isLooping: boolean): void {
  const [left, right] = [region.startS, region.endS].map((timeS) =>
    Math.round(((timeS - span.startS) / span.lengthS) * width),
  );
  context.globalAlpha = isLooping ? 0.62 : 0.3;
  context.fillStyle = palette().well;
  context.fillRect(0, 0, left, height);
  context.fillRect(right, 0, width - right, height);
  context.fillStyle = isLooping ? palette().accent : palette().faintText;
  context.globalAlpha = 0.12;
  context.fillRect(left, 0, right - left, height);
  context.globalAlpha = 1;
  context.fillRect(left, 0, right - left, 2);
  for (const x of [left, right - 1]) {
    context.fillRect(x, 0, 1, height);
    context.beginPath();
    context.roundRect(x - 2, height / 2 - 4, 5, 18, 2.5);
    context.fill();
  }
}
