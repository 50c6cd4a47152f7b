/** Finds a channel that is inverted, late or offset, and says how to repair it. */
import { channelNames, type Layout } from '../../../dsp/core/layouts.ts';
import { gainToDb } from '../../../dsp/core/units.ts';
import type { Arena } from '../../../dsp/kernels/arena.ts';
import { type Alignment, AlignmentMeter, type ChannelPair } from '../../../dsp/meters/alignment.ts';
import type { ChannelFault } from '../../api/schemas/sources.ts';

export interface ChannelReadings {
  /** Of a stereo file: positive when the right is late. Each is `null` when the channels share too little. */
  readonly channelDelayMs: number | null;
  readonly polarityInverted: boolean | null;
  /** In units of full scale; 0 where there is no steady offset. */
  readonly dcOffset: readonly number[];
}

/** A left speaker and its mirror image. Their witnesses are the channels that tell which of the two is at fault. */
interface MirrorPair {
  readonly channels: ChannelPair;
  readonly witnesses: ChannelPair | null;
}

/** −50 dBFS. Synthesisers and samples often have a little less. */
const MIN_OFFSET = 10 ** (-50 / 20);
/** Just under a frame at 48 kHz. Old converters took the channels in turn, half a frame apart. */
const MIN_DELAY_MS = 0.018;
/** Where the channels agree less than this, one instrument's own phase can explain twice that delay. */
const FIRM_AGREEMENT = 0.35;
/** Below this, a delay or an inversion belongs to one part of the mix, not to the channel. */
const MIN_FAULT_AGREEMENT = 0.15;
/** Where no delay stands out, a plain correlation this strong still gives the polarity. */
const CLEAR_CORRELATION = 0.5;
/** Surrounds that agree this well are one signal, which no ambience explains. */
const COPY_AGREEMENT = 0.9;
/** In less time than this, any two channels can correlate by chance. */
const MIN_CORRELATED_S = 0.1;
/** The centre is late only if left and right agree on its delay this well. */
const SAME_DELAY_MS = 0.02;

const rounded = (value: number, digits: number): number => Number(value.toFixed(digits)) + 0;

/** `delayMs` is how late the channel in question is. */
function isLate({ agreement, improvement }: Alignment, delayMs: number): boolean {
  return improvement > 0 && delayMs >= (agreement < FIRM_AGREEMENT ? 2 : 1) * MIN_DELAY_MS;
}

function mirrorPairs(names: readonly string[]): MirrorPair[] {
  const [left, right, centre] = ['L', 'R', 'C'].map((name) => names.indexOf(name));
  return names.flatMap((name, index) => {
    const mirror = /^L[a-z]*$/.test(name) ? names.indexOf(`R${name.slice(1)}`) : -1;
    const witnesses: ChannelPair = index === left ? [centre, centre] : [left, right];
    return mirror < 0 ? [] : [{ channels: [index, mirror], witnesses: witnesses.includes(-1) ? null : witnesses }];
  });
}

/** For the command line and the report, which have no button. */
export const faultWarning = ({ message, repair }: ChannelFault): string =>
  `${message} To correct it, add --repair ${repair}.`;

export class ChannelFaultFinder {
  private readonly names: readonly string[];
  private readonly mirrors: readonly MirrorPair[];
  private readonly pairs: readonly ChannelPair[];
  private readonly meter: AlignmentMeter;
  private readonly sampleRate: number;
  private frames = 0;

  /** Microphone signals are not meant to line up, so only their offsets are checked. */
  constructor(arena: Arena, sampleRate: number, layout: Layout, isMicrophones = false) {
    this.sampleRate = sampleRate;
    this.names = channelNames(layout);
    this.mirrors = isMicrophones ? [] : mirrorPairs(this.names);
    this.pairs = this.mirrors.flatMap(({ channels, witnesses }): ChannelPair[] =>
      witnesses ? [channels, [witnesses[0], channels[0]], [witnesses[1], channels[1]]] : [channels],
    );
    this.meter = new AlignmentMeter(arena, sampleRate, this.names.length, this.pairs);
  }

  process(rows: readonly Float32Array[], frames: number): void {
    this.meter.process(rows, frames);
    this.frames += frames;
  }

  finish(sourceName: string): { readings: ChannelReadings; faults: ChannelFault[] } {
    const { meter, names } = this;
    meter.finish();
    const isStereo = names.length === 2 && this.mirrors.length > 0;
    const stereo = isStereo ? meter.alignment(0) : null;
    const dcOffset = names.map((_, channel) => rounded(meter.dcOffset(channel), 7));
    const subject = `"${sourceName}"`;
    return {
      readings: {
        channelDelayMs: stereo && rounded(stereo.delayMs, 4),
        polarityInverted: stereo?.isInverted ?? (isStereo ? this.isPlainlyInverted(0, 1) : null),
        dcOffset,
      },
      faults: [...this.alignmentFaults(subject), ...this.offsetFaults(subject, dcOffset)],
    };
  }

  private pairIndex(first: number, second: number): number {
    return this.pairs.findIndex(([a, b]) => a === first && b === second);
  }

  private isPlainlyInverted(first: number, second: number): boolean | null {
    const correlation = this.meter.plainCorrelation(this.pairIndex(first, second));
    return Math.abs(correlation) > CLEAR_CORRELATION ? correlation < 0 : null;
  }

  private clearAlignment(first: number, second: number): Alignment | null {
    const alignment = this.meter.alignment(this.pairIndex(first, second));
    return alignment && alignment.agreement >= MIN_FAULT_AGREEMENT ? alignment : null;
  }

  /** An upmix or a matrix decoder leaves pairs in opposite polarity too, and inverting one would spoil the fold-down. */
  private isOpposedByDesign({ channels, witnesses }: MirrorPair): boolean {
    if (!witnesses) return false;
    if (witnesses[0] === witnesses[1]) {
      // With what they shared moved to the centre, left and right oppose each other, but neither opposes the centre.
      return channels.every(
        (channel) => this.meter.alignment(this.pairIndex(witnesses[0], channel))?.isInverted === false,
      );
    }
    const [ofLeft, ofRight] = channels.map((channel, side) => this.clearAlignment(witnesses[side], channel));
    if (ofLeft && ofRight && ofLeft.isInverted !== ofRight.isInverted) return false;
    return (this.clearAlignment(...channels)?.agreement ?? 0) < COPY_AGREEMENT;
  }

  private alignmentFaults(subject: string): ChannelFault[] {
    if (this.frames < MIN_CORRELATED_S * this.sampleRate) return [];
    const { names } = this;
    const faults: ChannelFault[] = [];
    const inverted = (channel: number, against: string): void => {
      const message = `${subject} has ${names[channel]} inverted against ${against}, so what they share cancels in a fold-down.`;
      faults.push({ message, repair: `${names[channel]}:invert` });
    };
    const late = (channel: number, against: string, delayMs: number): void => {
      const message = `${subject} has ${names[channel]} ${delayMs.toFixed(2)} ms later than ${against}, which pulls the image and colours a fold-down. Spaced microphones can explain that.`;
      faults.push({ message, repair: `${names[channel]}:late=${rounded(delayMs, 4)}` });
    };
    for (const mirror of this.mirrors) {
      const { channels, witnesses } = mirror;
      const [left, right] = channels;
      const pair = this.clearAlignment(left, right);
      const [ofLeft, ofRight] = channels.map(
        (channel, side) => witnesses && this.clearAlignment(witnesses[side], channel),
      );
      if ((pair?.isInverted ?? this.isPlainlyInverted(left, right)) && !this.isOpposedByDesign(mirror)) {
        if (ofLeft?.isInverted && !ofRight?.isInverted) inverted(left, names[right]);
        else inverted(right, names[left]);
      }
      if (pair && isLate(pair, pair.delayMs)) late(right, names[left], pair.delayMs);
      if (pair && isLate(pair, -pair.delayMs)) late(left, names[right], -pair.delayMs);
      if (!(witnesses && witnesses[0] === witnesses[1] && ofLeft && ofRight)) continue;
      if (ofLeft.isInverted && ofRight.isInverted) inverted(witnesses[0], 'L and R');
      const isAgreed = Math.abs(ofLeft.delayMs - ofRight.delayMs) < SAME_DELAY_MS;
      if (isAgreed && isLate(ofLeft, -ofLeft.delayMs)) late(witnesses[0], 'L and R', -ofLeft.delayMs);
    }
    return faults;
  }

  private offsetFaults(subject: string, offsets: readonly number[]): ChannelFault[] {
    const found = this.names
      .map((name, channel) => ({ name, offset: offsets[channel] }))
      .filter(({ offset }) => Math.abs(offset) >= MIN_OFFSET);
    if (found.length === 0) return [];
    const levels = found.map(
      ({ name, offset }) => `${name} (${gainToDb(Math.abs(offset)).toFixed(1).replace('-', '−')} dBFS)`,
    );
    return [
      {
        message: `${subject} has a DC offset in ${levels.join(', ')}, which takes headroom and clicks at edits.`,
        repair: found.map(({ name, offset }) => `${name}:dc=${offset}`).join(),
      },
    ];
  }
}
