/** The theme's colours, for canvases. */
import { groupOf, type Speaker } from '../../dsp/core/layouts.ts';
import { clamp } from '../../dsp/core/units.ts';

const VARIABLES = {
  well: '--well',
  raised: '--raised',
  grid: '--raised',
  rule: '--rule-strong',
  text: '--text',
  softText: '--text-soft',
  faintText: '--text-faint',
  accent: '--accent',
  front: '--front',
  surround: '--surround',
  height: '--height',
  lfe: '--lfe',
  over: '--over',
  warning: '--warning',
  fontFamily: '--font',
} as const;

export type Palette = Readonly<Record<keyof typeof VARIABLES, string>>;

let theme: Palette | undefined;

export function palette(): Palette {
  if (!theme) {
    const style = getComputedStyle(document.documentElement);
    const entries = Object.entries(VARIABLES).map(([key, name]) => [key, style.getPropertyValue(name).trim()]);
    theme = Object.fromEntries(entries) as Palette;
  }
  return theme;
}

export function colourOf(speaker: Speaker): string {
  return palette()[groupOf(speaker)];
}

/** Red, green and blue of `#rrggbb`, from 0 to 255. */
export function channelsOf(colour: string): number[] {
  return [1, 3, 5].map((at) => Number.parseInt(colour.slice(at, at + 2), 16));
}

const hexByte = (value: number): string => Math.round(value).toString(16).padStart(2, '0');

export function hexOf(channels: readonly number[]): string {
  return `#${channels.map(hexByte).join('')}`;
}

export function faded(colour: string, alpha: number): string {
  return colour + hexByte(255 * clamp(alpha || 0, 0, 1));
}

export function mixed(from: string, to: string, share: number): string {
  const ends = channelsOf(to);
  const bytes = channelsOf(from).map((start, index) => start + (ends[index] - start) * clamp(share || 0, 0, 1));
  return hexOf(bytes);
}
