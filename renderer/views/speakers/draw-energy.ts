/** The light in the room: diffuse sound as a haze, direct sound as beams, and each band's direction as a spark. */
import { isElevated, isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import { canvasAngle, type Dial, pointOnDial } from '../../drawing/dial.ts';
import { channelsOf, colourOf, faded, palette } from '../../drawing/palette.ts';
import { circle, fill, stroke, trace } from '../../drawing/pen.ts';
import { FREQUENCY_AXIS, shareOf } from '../../drawing/plot.ts';
import { type Energy, energyVector, reachOfPower, SPARK_FRAMES, spreadRound } from './energy.ts';
import { drawHaze, HAZE_STEPS, type HazeLayer } from './haze.ts';

type Context = CanvasRenderingContext2D;

/** The speakers at ear level, or those above and below it. It changes only with the layout. */
export interface Tier {
  readonly channels: readonly number[];
  readonly azimuthsDeg: readonly number[];
  readonly colours: Float32Array;
}

const DIFFUSE_WIDTH_DEG = 27;
const BEAM_HALF_WIDTH_DEG = 15;
/** The curve is worked out at every so many steps, and joined with straight lines. */
const CURVE_STRIDE = 4;
const SPARK_RANGE_DB = 33;
const SPARK_SIZES = 3;

export function tiersOf(speakers: readonly Speaker[]): Tier[] {
  return [false, true].flatMap((elevated) => {
    const members = speakers.filter((speaker) => !isLfe(speaker) && isElevated(speaker) === elevated);
    const azimuthsDeg = members.map((speaker) => speaker.azimuthDeg);
    const spread = (values: number[]): number[] => spreadRound(azimuthsDeg, values, DIFFUSE_WIDTH_DEG, HAZE_STEPS);
    const weights = spread(members.map(() => 1));
    const inks = [0, 1, 2].map((ink) => spread(members.map((speaker) => channelsOf(colourOf(speaker))[ink])));
    const colours = Float32Array.from(
      { length: 3 * HAZE_STEPS },
      (_, at) => inks[at % 3][Math.floor(at / 3)] / weights[Math.floor(at / 3)],
    );
    return members.length > 0
      ? { channels: members.map((speaker) => speakers.indexOf(speaker)), azimuthsDeg, colours }
      : [];
  });
}

function layerOf({ channels, azimuthsDeg, colours }: Tier, powers: readonly number[], rimPower: number): HazeLayer {
  const own = channels.map((channel) => powers[channel]);
  const coarse = spreadRound(azimuthsDeg, own, DIFFUSE_WIDTH_DEG, HAZE_STEPS / CURVE_STRIDE).map((power) =>
    reachOfPower(power, rimPower),
  );
  const reaches = coarse.flatMap((reach, index) => {
    const rise = (coarse[(index + 1) % coarse.length] - reach) / CURVE_STRIDE;
    return [reach, reach + rise, reach + 2 * rise, reach + 3 * rise];
  });
  return { reaches, colours };
}

function drawEdge(context: Context, dial: Dial, { reaches, colours }: HazeLayer): void {
  const gradient = context.createConicGradient(canvasAngle(0), dial.x, dial.y);
  for (let stop = 0; stop <= 18; stop++) {
    const step = (HAZE_STEPS - (stop * HAZE_STEPS) / 18) % HAZE_STEPS;
    const [red, green, blue] = colours.subarray(3 * step, 3 * step + 3);
    gradient.addColorStop(
      stop / 18,
      `rgba(${red | 0},${green | 0},${blue | 0},${Math.min(0.55, reaches[step]).toFixed(2)})`,
    );
  }
  trace(
    context,
    reaches.flatMap((reach, step) =>
      step % CURVE_STRIDE === 0 ? pointOnDial(dial, (360 * step) / HAZE_STEPS, reach) : [],
    ),
  );
  context.closePath();
  stroke(context, gradient);
}

function drawBeam(context: Context, dial: Dial, speaker: Speaker, reach: number): void {
  if (reach < 0.08) return;
  const outline = Array.from({ length: 25 }, (_, index) => {
    const aside = index / 12 - 1;
    return pointOnDial(dial, speaker.azimuthDeg + aside * BEAM_HALF_WIDTH_DEG, reach * (1 - aside ** 2));
  });
  const tip = outline[12];
  const colour = colourOf(speaker);
  const gradient = context.createLinearGradient(dial.x, dial.y, tip.x, tip.y);
  gradient.addColorStop(0, faded(colour, 0));
  gradient.addColorStop(0.55, faded(colour, 0.2 * reach));
  gradient.addColorStop(1, faded(colour, 0.75 * reach));
  trace(context, outline);
  fill(context, gradient);
  stroke(context, gradient, 1.25);
}

/** Bass near the listener and treble near the rim. Dots of one age and size are filled together, which is quicker. */
function drawSparks(context: Context, dial: Dial, { sparks, rimPower }: Energy): void {
  const scale = clamp(dial.radius / 250, 0.7, 1.2);
  for (const [age, frame] of sparks.entries()) {
    const freshness = (1 - age / SPARK_FRAMES) ** 2;
    const sizes = frame.map(({ power }) =>
      Math.ceil(SPARK_SIZES * Math.min(1, 1.3 + powerToDb(power / rimPower) / SPARK_RANGE_DB)),
    );
    for (let size = 1; size <= SPARK_SIZES; size++) {
      const radius = scale * (0.3 + 0.6 * size) * (0.6 + 0.4 * freshness);
      context.beginPath();
      for (const [index, { azimuthDeg, frequencyHz }] of frame.entries()) {
        if (sizes[index] !== size) continue;
        const { x, y } = pointOnDial(dial, azimuthDeg, 0.14 + 0.76 * clamp(shareOf(FREQUENCY_AXIS, frequencyHz), 0, 1));
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      }
      fill(context, faded(palette().text, freshness * (0.2 + 0.2 * size)));
    }
  }
}

/** The front of the rim lights up while an attack pulls the ambience there. */
function drawOnset(context: Context, dial: Dial, onset: number): void {
  const gradient = context.createConicGradient(canvasAngle(90), dial.x, dial.y);
  for (const [stop, alpha] of [
    [0.06, 0],
    [0.19, 1],
    [0.31, 1],
    [0.44, 0],
  ]) {
    gradient.addColorStop(stop, faded(palette().text, alpha * onset));
  }
  for (const [widthPx, alpha] of [
    [14, 0.08],
    [7, 0.16],
    [2, 0.9],
  ]) {
    context.globalAlpha = alpha;
    context.beginPath();
    context.arc(dial.x, dial.y, dial.radius, canvasAngle(70), canvasAngle(-70));
    stroke(context, gradient, widthPx);
  }
  context.globalAlpha = 1;
}

export function drawEnergy(
  context: Context,
  dial: Dial,
  speakers: readonly Speaker[],
  tiers: readonly Tier[],
  energy: Energy,
): void {
  const { direct, diffuse, rimPower } = energy;
  const layers = tiers.map((tier) => layerOf(tier, energy.isSplit ? diffuse : direct, rimPower));
  context.globalCompositeOperation = 'lighter';
  drawHaze(context, dial, layers);
  for (const layer of layers) drawEdge(context, dial, layer);
  for (const [channel, speaker] of speakers.entries()) {
    if (!isLfe(speaker)) drawBeam(context, dial, speaker, reachOfPower(direct[channel], rimPower));
  }
  drawSparks(context, dial, energy);
  if (energy.onset > 0.02) drawOnset(context, dial, energy.onset);
  context.globalCompositeOperation = 'source-over';

  const powers = direct.map((power, channel) => power + diffuse[channel]);
  const centre = energyVector(speakers, powers);
  if (!centre) return;
  circle(context, pointOnDial(dial, centre.azimuthDeg, 0.9 * centre.length), 5.5);
  stroke(context, faded(palette().text, 2 * reachOfPower(Math.max(...powers), rimPower)), 1.5);
}
