/** The level bars of the chain's input and output. */
import { groupOf, type Layout, layoutLabel, type Speaker } from '../../../dsp/core/layouts.ts';
import { clamp, gainToDb, powerToDb } from '../../../dsp/core/units.ts';
import { figure } from '../../drawing/figures.ts';
import { colourOf, faded, palette } from '../../drawing/palette.ts';
import { type Box, fillBox, horizontalRule, label } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { type ChannelMeter, isOver, SILENT_METER } from './channel-meter.ts';

export interface Bank {
  readonly title: string;
  readonly layout: Layout;
  readonly meters: readonly ChannelMeter[];
}

const FLOOR_DB = -66;
const SCALE_WIDTH_PX = 32;
const GROUP_GAP_PX = 3;
const WIDEST_PITCH_PX = 30;
/** Narrower bars have their names on end. */
const LEVEL_NAME_PITCH_PX = 21;

/** More of the height goes to the top of the scale, where decisions are made. */
const shareOfDb = (levelDb: number): number => clamp(1 - levelDb / FLOOR_DB, 0, 1) ** 1.6;

function drawBar(context: CanvasRenderingContext2D, box: Box, meter: ChannelMeter, colour: string): void {
  const { well, over, raised, text } = palette();
  const upTo = (levelDb: number): Box => {
    const height = box.height * shareOfDb(levelDb);
    return { ...box, y: box.y + box.height - height, height };
  };
  fillBox(context, well, box);
  fillBox(context, faded(colour, 0.34), upTo(gainToDb(meter.peak)));
  fillBox(context, faded(colour, 0.92), upTo(powerToDb(meter.power)));
  const hold = upTo(gainToDb(meter.hold));
  if (hold.height > 1) horizontalRule(context, meter.hold > 1 ? over : text, box, hold.y);
  fillBox(context, isOver(meter) ? over : raised, { ...box, y: box.y - 7, height: 5 });
}

function drawName(context: CanvasRenderingContext2D, speaker: Speaker, bar: Box, pitchPx: number): void {
  const [x, y] = [bar.x + bar.width / 2, bar.y + bar.height];
  const [name, colour] = [speaker.name.slice(0, pitchPx === WIDEST_PITCH_PX ? 5 : 4), colourOf(speaker)];
  if (pitchPx >= LEVEL_NAME_PITCH_PX || (name.length === 1 && pitchPx >= 8)) {
    label(context, name, x, y + 10, { colour });
  } else if (pitchPx >= 8) {
    context.translate(x, y + 5);
    context.rotate(-Math.PI / 2);
    label(context, name, 0, 0.5, { colour, align: 'right', sizePx: pitchPx < 10.5 ? 8 : 10 });
    context.rotate(Math.PI / 2);
    context.translate(-x, -y - 5);
  }
}

/** How many times the group has changed, up to each speaker. */
function groupBreaks({ speakers }: Layout): number[] {
  let breaks = 0;
  return speakers.map((speaker, index) => {
    if (index > 0 && speakers.length <= 16 && groupOf(speaker) !== groupOf(speakers[index - 1])) breaks++;
    return breaks;
  });
}

function drawBank(context: CanvasRenderingContext2D, bank: Bank, box: Box, pitchPx: number): void {
  const breaks = groupBreaks(bank.layout);
  const width = Math.max(1, Math.round(pitchPx) - (pitchPx > 16 ? 4 : pitchPx > 7 ? 2 : 1));
  for (const [channel, speaker] of bank.layout.speakers.entries()) {
    const bar = { ...box, x: Math.round(box.x + channel * pitchPx + breaks[channel] * GROUP_GAP_PX), width };
    drawBar(context, bar, bank.meters[channel] ?? SILENT_METER, colourOf(speaker));
    drawName(context, speaker, bar, pitchPx);
  }
}

export function drawBars({ context, width, height }: Surface, input: Bank, output: Bank): void {
  const [inputGaps, outputGaps] = [input, output].map((bank) => GROUP_GAP_PX * (groupBreaks(bank.layout).at(-1) ?? 0));
  const [inputCount, outputCount] = [input, output].map((bank) => bank.layout.speakers.length);
  const barsPx = width - SCALE_WIDTH_PX - inputGaps - outputGaps;
  const pitchPx = Math.min(WIDEST_PITCH_PX, barsPx / (inputCount + outputCount));
  const box = {
    x: 0,
    y: 24,
    width,
    height: Math.round(height - 24 - (pitchPx >= LEVEL_NAME_PITCH_PX ? 16 : pitchPx >= 8 ? 26 : 2)),
  };
  const outputX = inputCount * pitchPx + inputGaps + SCALE_WIDTH_PX;
  drawBank(context, input, box, pitchPx);
  drawBank(context, output, { ...box, x: outputX }, pitchPx);

  const barsBox = { ...box, width: outputX + outputCount * pitchPx + outputGaps };
  const ticksDb = box.height > 130 ? [0, -6, -12, -18, -24, -36, -48] : box.height > 70 ? [0, -12, -24, -48] : [0, -24];
  for (const tickDb of ticksDb) {
    const y = box.y + box.height * (1 - shareOfDb(tickDb));
    if (tickDb < 0) horizontalRule(context, faded(palette().raised, 0.7), barsBox, y);
    context.clearRect(outputX - SCALE_WIDTH_PX, y - 2, SCALE_WIDTH_PX, 4);
    label(context, figure(tickDb, 0), outputX - 8, y + 1, { align: 'right' });
  }
  label(context, `${input.title} ${outputX > 110 ? layoutLabel(input.layout) : ''}`, 0, 6, { align: 'left' });
  label(context, `${output.title} ${width - outputX > 110 ? layoutLabel(output.layout) : ''}`, outputX, 6, {
    align: 'left',
  });
}
