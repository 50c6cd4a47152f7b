/** The room from above. The speakers themselves are buttons, laid over this picture. */
import { groupOf, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import { type Dial, dialIn, drawDialFace, drawHead, pointOnDial } from '../../drawing/dial.ts';
import { figure, percent } from '../../drawing/figures.ts';
import { colourOf, faded, palette } from '../../drawing/palette.ts';
import { circle, fill, label, stroke } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { drawEnergy } from './draw-energy.ts';
import { type Energy, RANGE_DB, reachOfPower } from './energy.ts';
import { drawGlow } from './lights.ts';
import { type Projection, speakerPoints } from './projection.ts';
import type { Tier } from './tiers.ts';

export interface Scene {
  readonly speakers: readonly Speaker[];
  readonly tiers: readonly Tier[];
  readonly projection: Projection;
  /** The light is dimmed, and the rings are named for placing speakers, not for reading levels. */
  readonly isPlacing: boolean;
}

const GROUP_NAMES = [
  ['front', 'Front'],
  ['surround', 'Surround'],
  ['height', 'Height'],
  ['lfe', 'LFE'],
] as const;

/** The speakers' buttons shrink with the room, and when there are many. */
export function roomGeometry(
  size: { width: number; height: number },
  speakerCount: number,
): { dial: Dial; speakerRadiusPx: number } {
  const speakerRadiusPx = Math.round(clamp(Math.min(size.width, size.height) / (speakerCount > 16 ? 40 : 31), 13, 19));
  return { dial: dialIn(size, 1.8 * speakerRadiusPx), speakerRadiusPx };
}

function drawScale(context: CanvasRenderingContext2D, dial: Dial, scene: Scene, energy: Energy | null): void {
  const marks =
    energy && !scene.isPlacing
      ? [1 / 3, 2 / 3, 1].map((reach) => ({
          reach,
          label: `${figure(powerToDb(energy.rimPower) - RANGE_DB * (1 - reach), 0)} dB`,
        }))
      : scene.projection.rings;
  for (const mark of marks) {
    circle(context, dial, mark.reach * dial.radius);
    if (mark.reach < 1) stroke(context, faded(palette().text, 0.14), 1, [2, 4]);
    const { x, y } = pointOnDial(dial, 180, mark.reach);
    label(context, mark.label, x + 5, y - 8, { align: 'left', colour: faded(palette().softText, 0.7) });
  }
}

/** The key to the colours, with each group's share of the power. */
function drawShares(
  { context, width, height }: Surface,
  speakers: readonly Speaker[],
  powers: readonly number[],
): void {
  const groups = speakers.map(groupOf);
  const total = powers.reduce((sum, power) => sum + power, 0);
  const present = GROUP_NAMES.filter(([group]) => groups.includes(group));
  for (const [index, [group, name]] of present.entries()) {
    const y = height + 6 - 20 * (present.length - index);
    circle(context, { x: width - 5, y }, 3.5);
    fill(context, palette()[group]);
    label(context, name, width - (total > 0 ? 56 : 16), y, { align: 'right', sizePx: 11 });
    if (total === 0) continue;
    const share = powers.reduce((sum, power, channel) => sum + (groups[channel] === group ? power : 0), 0) / total;
    label(context, percent(share), width - 15, y, { align: 'right', sizePx: 11, colour: palette().text });
  }
}

export function drawRoom(surface: Surface, scene: Scene, measured: Energy, yawDeg: number): void {
  const { context } = surface;
  const { speakers, tiers, projection } = scene;
  const { dial, speakerRadiusPx } = roomGeometry(surface, speakers.length);
  const energy = measured.direct.length === speakers.length ? measured : null;
  drawDialFace(context, dial);
  if (energy) {
    drawEnergy(context, dial, speakers, tiers, energy);
    if (scene.isPlacing) {
      circle(context, dial, dial.radius - 1);
      fill(context, faded(palette().well, 0.6));
    }
    for (const [channel, at] of speakerPoints(speakers, projection, dial).entries()) {
      const level = reachOfPower(energy.direct[channel] + energy.diffuse[channel], energy.rimPower);
      if (level > 0)
        drawGlow(context, at, speakerRadiusPx * (1.3 + 0.8 * level), colourOf(speakers[channel]), level ** 3);
    }
  }
  drawScale(context, dial, scene, energy);
  drawShares(surface, speakers, energy?.steady ?? []);
  drawHead(context, dial, clamp(dial.radius / 16, 10, 17), yawDeg);
}
