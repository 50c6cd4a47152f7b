/** The light in the room: diffuse sound as a haze, direct sound as beams, and each band's direction as a spark. */
import { isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import { canvasAngle, type Dial, pointOnDial } from '../../drawing/dial.ts';
import { colourOf, faded, palette } from '../../drawing/palette.ts';
import { circle, stroke } from '../../drawing/pen.ts';
import { FREQUENCY_AXIS, shareOf } from '../../drawing/plot.ts';
import { type Energy, energyVector, RANGE_DB, reachOfPower, SPARK_FRAMES } from './energy.ts';
import { drawHaze, HAZE_STEPS } from './haze.ts';
import { drawBeam } from './lights.ts';
import { curveOf, fullReachOf, type Tier } from './tiers.ts';

type Context = CanvasRenderingContext2D;

const SPARK_RANGE_DB = 36;
const SPARK_SIZES = 3;
const TRAIL_STRIDE = 4;
const DIRECTIONS = Array.from({ length: HAZE_STEPS }, (_, step) =>
  pointOnDial({ x: 0, y: 0, radius: 1 }, (360 * step) / HAZE_STEPS, 1),
);

/** A crisp line along the haze's edge, with fainter ones where it has just been. */
function drawEdges(context: Context, dial: Dial, tier: Tier, { trail, rimPower }: Energy): void {
  const gradient = context.createConicGradient(canvasAngle(0), dial.x, dial.y);
  for (const [stop, colour] of tier.edgeColours.entries())
    gradient.addColorStop(stop / (tier.edgeColours.length - 1), colour);
  context.strokeStyle = gradient;
  context.setLineDash([]);
  for (let age = 0; age < trail.length; age += TRAIL_STRIDE) {
    const reaches = curveOf(tier, trail[age], rimPower);
    context.beginPath();
    for (const [step, { x, y }] of DIRECTIONS.entries()) {
      context.lineTo(dial.x + x * reaches[step] * dial.radius, dial.y + y * reaches[step] * dial.radius);
    }
    context.closePath();
    context.lineWidth = age === 0 ? 1.25 : 1;
    context.globalAlpha =
      Math.min(1, 2 * Math.max(...reaches)) * (age === 0 ? 0.8 : 0.26 * (1 - age / (trail.length + 4)));
    context.stroke();
  }
  context.globalAlpha = 1;
}

function drawDirect(context: Context, dial: Dial, speaker: Speaker, level: number): void {
  if (level < 0.1) return;
  // Length follows the level in dB, and brightness its loudness, roughly.
  const brightness = 2 ** (((level - 1) * RANGE_DB) / 14);
  drawBeam(
    context,
    dial,
    speaker.azimuthDeg,
    level * fullReachOf(speaker) * dial.radius,
    colourOf(speaker),
    brightness,
  );
}

/** Bass near the listener and treble near the rim. Dots of one age and size are filled together, which is quicker. */
function drawSparks(context: Context, dial: Dial, { sparks, rimPower }: Energy): void {
  const scale = clamp(dial.radius / 250, 0.7, 1.2);
  context.fillStyle = palette().text;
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
      context.globalAlpha = freshness * (0.2 + 0.2 * size);
      context.fill();
    }
  }
  context.globalAlpha = 1;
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
  context.globalCompositeOperation = 'lighter';
  drawHaze(
    context,
    dial,
    tiers.map((tier) => ({ reaches: curveOf(tier, energy.trail[0], rimPower), colours: tier.hazeColours })),
  );
  for (const tier of tiers) drawEdges(context, dial, tier, energy);
  for (const [channel, speaker] of speakers.entries()) {
    if (!isLfe(speaker)) drawDirect(context, dial, speaker, reachOfPower(direct[channel], rimPower));
  }
  drawSparks(context, dial, energy);
  if (energy.onset > 0.02) drawOnset(context, dial, energy.onset);
  context.globalCompositeOperation = 'source-over';

  const powers = direct.map((power, channel) => power + diffuse[channel]);
  const centre = energyVector(speakers, powers);
  if (!centre) return;
  circle(context, pointOnDial(dial, centre.azimuthDeg, 0.9 * centre.length), 5.5);
  const alpha = 2 * reachOfPower(Math.max(...powers), rimPower);
  stroke(context, faded(palette().well, 0.3 * alpha), 4);
  stroke(context, faded(palette().text, alpha), 1.5);
}
