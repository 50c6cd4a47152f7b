/** Formats levels and durations for display. */
import type { DialogueLoudness } from '../../dsp/meters/dialogue-loudness.ts';

/** A dash for silence, or for what could not be measured. */
export function formatLevel(value: number, unit = '', decimals = 1): string {
  return Number.isFinite(value) ? `${(Number(value.toFixed(decimals)) + 0).toFixed(decimals)} ${unit}`.trim() : '–';
}

/** Names and figures, for a table. */
export function dialogueRows({ dialogueLufs, speechShare }: DialogueLoudness): string[][] {
  return [
    ['Dialogue loudness', formatLevel(dialogueLufs, 'LUFS')],
    ['Speech', formatLevel(100 * speechShare, '%', 0)],
  ];
}

/** `4:07.250`, with hours where there are any. */
export function formatDuration(seconds: number, decimals = 3): string {
  const [whole, fraction] = seconds.toFixed(decimals).split('.');
  const parts = [Math.floor(+whole / 3600), Math.floor(+whole / 60) % 60, +whole % 60];
  const clock = parts.slice(parts[0] > 0 ? 0 : 1).map((part, index) => String(part).padStart(index > 0 ? 2 : 1, '0'));
  return clock.join(':') + (fraction ? `.${fraction}` : '');
}
