/** An album's report: its level as a whole, and a row for each track. */
import { basename } from 'node:path';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { layoutLabel } from '../../../dsp/core/layouts.ts';
import type { ExportResult } from '../../api/schemas/export.ts';
import { escapeMarkup } from '../../files/audio/metadata.ts';
import type { ExportOptions } from '../../plan/export-options.ts';
import { formatDuration, formatLevel } from '../level-text.ts';
import { DETECTOR_NOTE, pageOf } from '../report-page.ts';

const TITLES = ['Track', 'Layout', 'Rate, Hz', 'Length', 'Loudness, LUFS', 'True peak, dBTP'];

const level = (db: number | null | undefined, unit = ''): string =>
  formatLevel(db === undefined ? Number.NaN : (db ?? Number.NEGATIVE_INFINITY), unit);

function trackRow(result: ExportResult, isGated: boolean): string {
  const { output, layout, sampleRate, frames, integratedLufs, truePeakDbtp, dialogueLufs } = result;
  const cells = [
    layoutLabel(parseLayout(layout)),
    sampleRate,
    formatDuration(frames / sampleRate),
    level(integratedLufs),
    level(truePeakDbtp),
    ...(isGated ? [level(dialogueLufs)] : []),
  ];
  return `<tr><td>${escapeMarkup(basename(output))}</td>${cells.map((cell) => `<td>${cell}</td>`).join('')}</tr>`;
}

export function albumPage(results: readonly ExportResult[], options: ExportOptions): string {
  const { album, gainDb } = results.find((result) => !result.skipped) ?? results[0];
  const durationS = results.reduce((sum, { frames, sampleRate }) => sum + frames / sampleRate, 0);
  const isGated = options.gate === 'dialogue';
  const titles = isGated ? [...TITLES, 'Dialogue, LUFS'] : TITLES;
  const figures = [
    ['Album loudness', level(album?.integratedLufs, 'LUFS')],
    ...(album?.dialogueLufs === undefined ? [] : [['Dialogue loudness', level(album.dialogueLufs, 'LUFS')]]),
    ['Highest true peak', level(album?.truePeakDbtp, 'dBTP')],
    ['Gain on every track', formatLevel(gainDb, 'dB', 2)],
    ...(options.loudnessLufs === null ? [] : [['Loudness target', level(options.loudnessLufs, 'LUFS')]]),
    ...(options.truePeakDbtp === null ? [] : [['Ceiling', level(options.truePeakDbtp, 'dBTP')]]),
  ];
  const warnings = [...new Set(results.flatMap((result) => result.warnings))].map(
    (text) => `<li>${escapeMarkup(text)}</li>`,
  );
  const body = `<p class="dim">${results.length} track${results.length === 1 ? '' : 's'} · ${formatDuration(durationS)}</p>
<dl>${figures.map(([name, value]) => `<div><dt>${name}</dt><dd>${value}</dd></div>`).join('')}</dl>
<h2>Warnings</h2>
${warnings.length > 0 ? `<ul>${warnings.join('')}</ul>` : '<p class="dim">None.</p>'}
<h2>Tracks</h2>
<table><tr>${titles.map((title, index) => `<th scope="col"${index === 0 ? ' class="wide"' : ''}>${title}</th>`).join('')}</tr>${results.map((result) => trackRow(result, isGated)).join('')}</table>`;
  const footnote = "The album's loudness is gated over all its tracks together.";
  return pageOf('Album', body, isGated ? `${footnote} ${DETECTOR_NOTE}` : footnote);
}
