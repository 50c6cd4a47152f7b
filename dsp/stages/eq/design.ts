import { type Biquad, cascadeGain } from '../../blocks/biquad-design.ts';
import { PeriphonError } from '../../core/errors.ts';
import type { DesignContext } from '../../core/stage.ts';
import { dbToGain, gainToDb } from '../../core/units.ts';
import type { EqValues } from './declaration.ts';
import { designGraphic, graphicGainDb } from './graphic.ts';
import { type ChannelEq, MAX_UNREAD_LINES, type ParsedEq, parseEq } from './parse.ts';
import type { EqView } from './view.ts';

/** No correction needs more, and a slipped decimal point must not reach anyone's ears. */
const MAX_BOOST_DB = 30;
const STATED_ERROR_DB = 0.1;
const MAX_LISTED_LINES = 50;
const CURVE = { lowHz: 20, highHz: 20_000, points: 240, minDb: -120 };
const TAIL = { decayDb: 100, longestS: 10 };

export interface EqDesign {
  /** For each channel, with the preamp as a first section. Empty for one that is left alone. */
  readonly cascades: readonly (readonly Biquad[])[];
  /** For each channel, or null if the file has no graphic equaliser. */
  readonly taps: readonly Float32Array[] | null;
  readonly tailFrames: number;
  readonly view: EqView;
}

const graphicDb = ({ graphics }: ChannelEq, frequencyHz: number): number =>
  graphics.reduce((sum, points) => sum + graphicGainDb(points, frequencyHz), 0);

const responseDb = (channel: ChannelEq, sampleRate: number, frequencyHz: number): number =>
  channel.preampDb + gainToDb(cascadeGain(channel.sections, sampleRate, frequencyHz)) + graphicDb(channel, frequencyHz);

const logSpaced = (lowHz: number, highHz: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => lowHz * (highHz / lowHz) ** (index / (count - 1)));

function checkBoost(file: string, channel: ChannelEq, sampleRate: number): void {
  // A narrow peak can fall between the points of any grid, so look at each resonance and graphic point too.
  const resonancesHz = channel.sections.map(({ a1, a2 }) => (Math.acos(-a1 / (1 + a2)) * sampleRate) / (2 * Math.PI));
  const pointsHz = channel.graphics.flat().map((point) => Math.min(point.frequencyHz, sampleRate / 2));
  for (const frequencyHz of [...logSpaced(1, sampleRate / 2, CURVE.points), ...resonancesHz, ...pointsHz]) {
    const boostDb = responseDb(channel, sampleRate, frequencyHz);
    if (boostDb > MAX_BOOST_DB + STATED_ERROR_DB) {
      throw new PeriphonError(
        `"${file}" raises ${Math.round(frequencyHz)} Hz by ${Math.round(boostDb)} dB, and the limit is ${MAX_BOOST_DB} dB; check its gains, or add a line such as "Preamp: -20 dB".`,
      );
    }
  }
}

function reportUnread(file: string, { unreadLines, usedLineCount }: ParsedEq, warn: DesignContext['warn']): void {
  const [first] = unreadLines;
  if (usedLineCount === 0 || unreadLines.length === MAX_UNREAD_LINES) {
    const cause = first ? ` (line ${first.line} was not used, because ${first.reason})` : '';
    throw new PeriphonError(
      `"${file}" is not a file of EQ settings${cause}; give AutoEq's ParametricEQ, FixedBandEQ or GraphicEQ text, or a text export from Equalizer APO or REW.`,
    );
  }
  for (const { line, text, reason } of unreadLines.slice(0, MAX_LISTED_LINES)) {
    warn(`Line ${line} of "${file}" was not used, because ${reason}: ${text}`);
  }
  if (unreadLines.length > MAX_LISTED_LINES) {
    warn(`${unreadLines.length - MAX_LISTED_LINES} more lines of "${file}" were not used.`);
  }
}

/** The sections' own memory, and the time that the slowest pole takes to die away. */
function ringingFrames(sections: readonly Biquad[], sampleRate: number): number {
  const radii = sections.map(({ a1, a2 }) =>
    a1 * a1 < 4 * a2 ? Math.sqrt(a2) : (Math.abs(a1) + Math.sqrt(a1 * a1 - 4 * a2)) / 2,
  );
  const decayFrames = Math.min(TAIL.longestS * sampleRate, TAIL.decayDb / -gainToDb(Math.max(0, ...radii)));
  return 2 * sections.length + Math.ceil(decayFrames);
}

export async function design({ file }: EqValues, context: DesignContext): Promise<EqDesign> {
  const { sampleRate, input, files, warn } = context;
  const parsed = parseEq(file ? await files.readBytes(file, 'eq') : new Uint8Array(), input, sampleRate);
  if (file) reportUnread(file, parsed, warn);
  const { channels, filterCount, graphicPointCount } = parsed;
  const keys = channels.map((channel) => JSON.stringify(channel));
  const distinct = [...new Set(keys)].map((key) => ({ key, channel: channels[keys.indexOf(key)] }));
  for (const { channel } of distinct) checkBoost(file, channel, sampleRate);

  const filters = new Map<string, Float32Array>();
  for (const { key, channel } of graphicPointCount > 0 ? distinct : []) {
    const { taps, errorDb } = designGraphic((hz) => graphicDb(channel, hz), sampleRate);
    if (errorDb > STATED_ERROR_DB) {
      warn(
        `The graphic curve in "${file}" has corners too sharp to follow, and is met within ${errorDb.toFixed(2)} dB.`,
      );
    }
    filters.set(key, taps);
  }

  const frequenciesHz = logSpaced(CURVE.lowHz, Math.min(CURVE.highHz, 0.499 * sampleRate), CURVE.points);
  const curves = distinct.map(({ key, channel }) => ({
    channels: input.speakers.filter((_, index) => keys[index] === key).map(({ name }) => name),
    gainsDb: frequenciesHz.map((hz) => Number(Math.max(CURVE.minDb, responseDb(channel, sampleRate, hz)).toFixed(2))),
    preampDb: channel.preampDb,
  }));
  const unreadLines = parsed.unreadLines.slice(0, MAX_LISTED_LINES);
  return {
    cascades: channels.map(({ preampDb, sections }) =>
      preampDb === 0 ? sections : [{ b0: dbToGain(preampDb), b1: 0, b2: 0, a1: 0, a2: 0 }, ...sections],
    ),
    taps: filters.size > 0 ? keys.map((key) => filters.get(key) as Float32Array) : null,
    tailFrames:
      Math.max(...distinct.map(({ channel }) => ringingFrames(channel.sections, sampleRate))) +
      Math.max(0, ...[...filters.values()].map((taps) => taps.length)),
    view: { frequenciesHz, curves, filterCount, graphicPointCount, unreadLines },
  };
}
