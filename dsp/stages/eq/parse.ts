/** Reads AutoEq, Equalizer APO and REW text. Every line is used, known to do nothing, or reported. */
import type { Biquad } from '../../blocks/biquad-design.ts';
import { channelNames, type Layout } from '../../core/layouts.ts';
import { checkRange, readFilter, readLevelDb, UnreadLineError } from './filters.ts';
import type { GraphicPoint } from './graphic.ts';
import { hasThreeDecimals, linesOf, parseFrequency } from './text.ts';
import type { UnreadLine } from './view.ts';

const MAX_FILTERS = 512;
const MAX_GRAPHIC_LINES = 32;
/** Of a line, or of one point of a graphic equaliser. */
const MAX_SETTING_LENGTH = 400;
/** Reading stops here: this is some other kind of file. */
export const MAX_UNREAD_LINES = 1000;
const QUOTED_LENGTH = 80;
const COMMAND = /^(Filter(?: ?\d+)?|Preamp|GraphicEQ|Channel) ?:(.*)$/i;
const REW_HEADER = /^(Filter Settings file$|Room EQ V|Dated ?:|Notes ?:|Equali[sz]er ?:)/i;

/** Equalizer APO's names for the surrounds, and the speakers that they mean, in order of preference. */
const CHANNEL_ALIASES = new Map([
  ['sub', ['lfe']],
  ['rl', ['lb', 'ls']],
  ['rr', ['rb', 'rs']],
  ['sl', ['ls']],
  ['sr', ['rs']],
  ['rc', ['cs']],
]);

export interface ChannelEq {
  preampDb: number;
  readonly sections: Biquad[];
  readonly graphics: (readonly GraphicPoint[])[];
}

export interface ParsedEq {
  readonly channels: readonly ChannelEq[];
  readonly filterCount: number;
  readonly graphicPointCount: number;
  /** Preamp, filter and graphic lines that were understood, empty slots included. */
  readonly usedLineCount: number;
  readonly unreadLines: readonly UnreadLine[];
}

function readGraphic(text: string): GraphicPoint[] {
  const items = text.split(';').filter((item) => item.trim());
  const pairs = items.map((item) => item.trim().split(/ (?=\S+$)/));
  const threeDecimals = hasThreeDecimals(pairs.map(([frequency]) => frequency));
  if (pairs.length === 0) throw new UnreadLineError('it has no points');
  return pairs
    .map(([frequency, gain], index) => ({
      frequencyHz: checkRange(`frequency ${index + 1}`, parseFrequency(frequency, threeDecimals), 0.1, 192_000),
      gainDb: readLevelDb(`gain ${index + 1}`, gain),
    }))
    .sort((a, b) => a.frequencyHz - b.frequencyHz);
}

class EqReader implements ParsedEq {
  readonly channels: readonly ChannelEq[];
  readonly unreadLines: UnreadLine[] = [];
  filterCount = 0;
  graphicPointCount = 0;
  usedLineCount = 0;
  private readonly names: readonly string[];
  private readonly sampleRate: number;
  private readonly threeDecimals: boolean;
  private selected: readonly ChannelEq[];
  private graphicLineCount = 0;
  private conditionDepth = 0;
  /** REW puts free text after `Notes:`, and the measurement's name on the line after `Equaliser:`. */
  private freeText: 'notes' | 'name' | null = null;

  constructor(lines: readonly string[], layout: Layout, sampleRate: number) {
    this.names = channelNames(layout).map((name) => name.toLowerCase());
    this.channels = this.names.map(() => ({ preampDb: 0, sections: [], graphics: [] }));
    this.selected = this.channels;
    this.sampleRate = sampleRate;
    this.threeDecimals = hasThreeDecimals(
      lines.map((line) => /^Filter.{0,60}?Fc ?([\d.,]{5,7}) ?Hz/i.exec(line)?.[1] ?? ''),
    );
    for (const [index, line] of lines.entries()) {
      try {
        this.readLine(line.split('#', 1)[0].trim());
      } catch (error) {
        if (!(error instanceof UnreadLineError)) throw error;
        const text = line.length > QUOTED_LENGTH ? `${line.slice(0, QUOTED_LENGTH)}…` : line;
        this.unreadLines.push({ line: index + 1, text, reason: error.message });
        if (this.unreadLines.length === MAX_UNREAD_LINES) return;
      }
    }
  }

  private readLine(line: string): void {
    if (line === '') return;
    const [, command, rest] = COMMAND.exec(line) ?? [];
    if (command === undefined) {
      this.readOtherLine(line);
      return;
    }
    this.freeText = null;
    if (rest.split(';').some((setting) => setting.length > MAX_SETTING_LENGTH))
      throw new UnreadLineError('it is too long');
    if (this.conditionDepth > 0) throw new UnreadLineError('it depends on an If, which is not evaluated');
    if (/^Channel/i.test(command)) {
      this.select(rest.trim());
      return;
    }
    if (/^Preamp/i.test(command)) {
      const gainDb = readLevelDb('level', rest.trim());
      for (const channel of this.selected) channel.preampDb += gainDb;
    } else if (/^Filter/i.test(command)) this.addFilter(rest.trim());
    else this.addGraphic(rest);
    this.usedLineCount++;
  }

  private readOtherLine(line: string): void {
    const { freeText } = this;
    if (freeText === 'name') this.freeText = null;
    if (/^Notes ?:/i.test(line)) this.freeText = 'notes';
    if (/^Equali[sz]er ?:/i.test(line)) this.freeText = 'name';
    if (REW_HEADER.test(line) || /^Device ?: ?all$/i.test(line)) return;
    if (/^If ?:/i.test(line)) this.conditionDepth++;
    if (/^EndIf ?:/i.test(line)) this.conditionDepth = Math.max(0, this.conditionDepth - 1);
    if (/^Include ?:/i.test(line)) throw new UnreadLineError('other files are not read; load the included file itself');
    const [, command] =
      /^(Device|Stage|Copy|Delay|Convolution|VSTPlugin|Eval|If|ElseIf|Else|EndIf) ?:/i.exec(line) ?? [];
    if (command) throw new UnreadLineError(`the command ${command} is not supported`);
    // A mistyped filter must not hide among the notes.
    if (freeText && !/\b(Fc ?\d|Preamp|ON [A-Z]{2})/.test(line)) return;
    throw new UnreadLineError('it does not start with Preamp:, Filter:, GraphicEQ: or Channel:');
  }

  private select(text: string): void {
    const missing: string[] = [];
    const chosen = text.split(/[ ,]+/).flatMap((word) => {
      const name = word.toLowerCase();
      if (name === 'all') return this.channels;
      const known = [name, ...(CHANNEL_ALIASES.get(name) ?? [])].find((other) => this.names.includes(other));
      const channel = this.channels[known ? this.names.indexOf(known) : Number(name) - 1];
      if (!channel) missing.push(word);
      return channel ?? [];
    });
    this.selected = [...new Set(chosen)];
    if (missing.length > 0) {
      throw new UnreadLineError(
        `the audio has no channel "${missing[0].slice(0, 16)}", so nothing is applied to that one`,
      );
    }
  }

  private addFilter(text: string): void {
    if (/^(OFF\b|(ON )?None\b)/i.test(text)) return;
    if (!/^ON /i.test(text)) throw new UnreadLineError('it says neither ON nor OFF before the filter type');
    if (this.filterCount === MAX_FILTERS) throw new UnreadLineError(`the limit is ${MAX_FILTERS} filters`);
    const section = readFilter(text.slice(3), this.sampleRate, this.threeDecimals);
    for (const channel of this.selected) channel.sections.push(section);
    this.filterCount++;
  }

  private addGraphic(text: string): void {
    if (this.graphicLineCount === MAX_GRAPHIC_LINES) {
      throw new UnreadLineError(`the limit is ${MAX_GRAPHIC_LINES} graphic equalisers`);
    }
    const points = readGraphic(text);
    for (const channel of this.selected) channel.graphics.push(points);
    this.graphicLineCount++;
    this.graphicPointCount += points.length;
  }
}

export function parseEq(bytes: Uint8Array, layout: Layout, sampleRate: number): ParsedEq {
  return new EqReader(linesOf(bytes), layout, sampleRate);
}
