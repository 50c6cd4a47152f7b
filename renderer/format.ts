/** Times, rates and paths as the window shows them. */
import { parseLayout } from '../dsp/core/layout-text.ts';
import { layoutLabel } from '../dsp/core/layouts.ts';

const twoDigits = (value: number): string => String(value).padStart(2, '0');

/** `01:02.310`, with hours only where there are some. */
export function formatTime(seconds: number, decimals = 0): string {
  const perSecond = 10 ** decimals;
  const ticks = Math.round(seconds * perSecond);
  const whole = Math.floor(ticks / perSecond);
  const hours = whole >= 3600 ? `${Math.floor(whole / 3600)}:` : '';
  const fraction = decimals > 0 ? `.${String(ticks % perSecond).padStart(decimals, '0')}` : '';
  return `${hours}${twoDigits(Math.floor(whole / 60) % 60)}:${twoDigits(whole % 60)}${fraction}`;
}

/** Reads `62.5`, `1:02.5` or `1:01:02,5`. NaN for anything else. */
export function parseTime(text: string): number {
  if (!/^(\d+:){0,2}\d+([.,]\d*)?$/.test(text.trim())) return Number.NaN;
  return text
    .replace(',', '.')
    .split(':')
    .reduce((seconds, part) => 60 * seconds + Number(part), 0);
}

export const formatRate = (sampleRate: number): string => `${sampleRate / 1000} kHz`;
export const formatLayout = (text: string): string => layoutLabel(parseLayout(text));
export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

/** Paths are the main process's, which may use either separator. */
const nameStart = (path: string): number => Math.max(path.lastIndexOf('/'), path.lastIndexOf('\\')) + 1;

export const fileName = (path: string): string => path.slice(nameStart(path));
export const withoutExtension = (path: string): string => path.replace(/(?<=[^/\\])\.[A-Za-z]\w*$/, '');

/** With its last separator; `''` for a bare name. */
export const folderOf = (path: string): string => path.slice(0, nameStart(path));

export function joinPath(folder: string, name: string): string {
  if (/[/\\]$/.test(folder)) return folder + name;
  return folder + (folder.includes('\\') && !folder.includes('/') ? '\\' : '/') + name;
}

export const isAbsolute = (path: string): boolean => /^([/\\]|[A-Za-z]:[/\\])/.test(path);

/** A message written for the command line too, for a narrow place: names without their folders, and no flags. */
export function brief(message: string): string {
  return message
    .replace(/"([^"]+)"/g, (quoted, path) => (isAbsolute(path) ? `"${fileName(path)}"` : quoted))
    .replace(/ \(--[a-z-]+\)/g, '');
}
