/** The microphones' patterns, the sectors, and the directions that the analysis finds. */
import { clamp } from '../../../dsp/core/units.ts';
import { type Microphone, microphoneGain } from '../../../dsp/stages/mic-downmix/microphones.ts';
import { type Sector, sectorGain } from '../../../dsp/stages/mic-downmix/sectors.ts';
import type { MicDownmixView } from '../../../dsp/stages/mic-downmix/view.ts';
import { canvasAngle, type Dial, dialIn, drawDialFace, pointOnDial } from '../../drawing/dial.ts';
import { figure } from '../../drawing/figures.ts';
import { faded, mixed, palette } from '../../drawing/palette.ts';
import { circle, fill, label, stroke, trace } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';

type Context = CanvasRenderingContext2D;

export interface PolarScene {
  readonly microphones: readonly Microphone[];
  readonly sectors: readonly Sector[];
  readonly edgeDeg: number;
}

const AZIMUTHS_DEG = Array.from({ length: 181 }, (_, step) => 2 * step - 180);
const DOT_RANGE_DB = 42;
const DOT_SHADES = 3;

export const polarDial = (size: { width: number; height: number }): Dial => dialIn(size, 22);

function wedge(context: Context, dial: Dial, centreDeg: number, widthDeg: number): void {
  context.beginPath();
  context.moveTo(dial.x, dial.y);
  context.arc(
    dial.x,
    dial.y,
    dial.radius,
    canvasAngle(centreDeg + widthDeg / 2),
    canvasAngle(centreDeg - widthDeg / 2),
  );
  context.closePath();
}

/** A lobe of opposite polarity is dashed. */
function drawPatterns(context: Context, dial: Dial, microphones: readonly Microphone[]): void {
  const scale = 0.9 / Math.max(...microphones.map(({ omni, cosine }) => omni + cosine));
  for (const microphone of microphones.filter(({ omni, cosine }) => omni + cosine > 0)) {
    for (const sign of [1, -1]) {
      trace(
        context,
        AZIMUTHS_DEG.map((deg) => pointOnDial(dial, deg, scale * Math.max(0, sign * microphoneGain(microphone, deg)))),
      );
      if (sign > 0) fill(context, faded(palette().text, 0.03));
      stroke(context, faded(palette().faintText, 0.7), 1, sign > 0 ? [] : [3, 3]);
    }
    const aimDeg = microphone.cosine === 0 ? -135 : microphone.aimDeg;
    const { x, y } = pointOnDial(dial, aimDeg, scale * microphoneGain(microphone, aimDeg) - 12 / dial.radius);
    label(context, microphone.name, x, y, { colour: palette().softText, sizePx: 11 });
  }
}

function drawSector(context: Context, dial: Dial, sector: Sector, edgeDeg: number): void {
  const { accent, well } = palette();
  trace(
    context,
    AZIMUTHS_DEG.map((deg) =>
      pointOnDial(dial, sector.centreDeg + deg, sectorGain(sector, edgeDeg, sector.centreDeg + deg)),
    ),
  );
  fill(context, faded(accent, 0.08));
  wedge(context, dial, sector.centreDeg, sector.widthDeg);
  fill(context, faded(accent, 0.1));
  stroke(context, faded(accent, 0.8));
  for (const edge of [1, -1]) {
    circle(context, pointOnDial(dial, sector.centreDeg + (edge * sector.widthDeg) / 2, 1), 4);
    fill(context, well);
    stroke(context, accent, 1.5);
  }
}

/** A dry band lies on the rim, and a diffuse one in the middle. */
function drawBands(context: Context, dial: Dial, views: readonly MicDownmixView[]): void {
  const loudestDb = Math.max(-70, ...views.map((view) => Math.max(...view.levelsDb)));
  context.globalCompositeOperation = 'lighter';
  for (const [age, { azimuthsDeg, diffuseness, levelsDb }] of views.entries()) {
    for (let shade = 0; shade < DOT_SHADES; shade++) {
      context.beginPath();
      for (const [band, levelDb] of levelsDb.entries()) {
        const radius = 5 * (1 + (levelDb - loudestDb) / DOT_RANGE_DB);
        if (radius < 0.5 || Math.round(clamp(diffuseness[band], 0, 1) * (DOT_SHADES - 1)) !== shade) continue;
        const { x, y } = pointOnDial(dial, azimuthsDeg[band], 0.96 * (1 - diffuseness[band]));
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      }
      const colour = mixed(palette().front, palette().surround, shade / (DOT_SHADES - 1));
      fill(context, faded(colour, age === 0 ? 0.75 : 0.25 * (1 - age / views.length)));
    }
  }
  context.globalCompositeOperation = 'source-over';
}

export function drawPolar(
  surface: Surface,
  { microphones, sectors, edgeDeg }: PolarScene,
  views: readonly MicDownmixView[],
): void {
  const { context } = surface;
  const dial = polarDial(surface);
  drawDialFace(context, dial);
  const reachDeg = views[0]?.reachDeg ?? 180;
  if (reachDeg < 180) {
    wedge(context, dial, 180, 360 - 2 * reachDeg);
    fill(context, faded(palette().raised, 0.5));
  }
  for (let deg = -150; deg <= 180; deg += 30) {
    const { x, y } = pointOnDial(dial, deg, 1 + (deg % 180 === 0 ? 13 : 19) / dial.radius);
    if (Math.abs(deg) !== 90 || surface.width > surface.height + 24)
      label(context, `${figure(deg, 0)}°`, x, y, { sizePx: 9 });
  }
  drawPatterns(context, dial, microphones);
  for (const sector of sectors) drawSector(context, dial, sector, edgeDeg);
  drawBands(context, dial, views);
  for (const { name, centreDeg } of sectors) {
    const { x, y } = pointOnDial(dial, centreDeg, 0.55);
    const width = 7 * name.length + 12;
    context.beginPath();
    context.roundRect(x - width / 2, y - 9, width, 17, 8);
    fill(context, faded(palette().well, 0.8));
    label(context, name, x, y, { colour: palette().accent, sizePx: 11 });
  }
}
