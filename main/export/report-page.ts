/** The report: one HTML page that loads nothing and runs nothing. */
import { basename } from 'node:path';
import type { ChainDesign } from '../../dsp/core/chain.ts';
import { type Layout, layoutLabel } from '../../dsp/core/layouts.ts';
import { formatValue } from '../../dsp/core/param-values.ts';
import { findStage } from '../../dsp/core/plan.ts';
import { clamp } from '../../dsp/core/units.ts';
import type { DialogueLoudness } from '../../dsp/meters/dialogue-loudness.ts';
import { version } from '../../package.json';
import type { ExportResult } from '../api/schemas/export.ts';
import type { SourceInfo } from '../api/schemas/sources.ts';
import { escapeMarkup } from '../files/audio/metadata.ts';
import { DELIVERY_TARGETS } from '../plan/delivery.ts';
import type { RenderJob } from './job.ts';
import type { Levels, LoudnessPoint } from './level-analyzer.ts';
import { dialogueRows, formatDuration, formatLevel } from './level-text.ts';
import { loudnessChart } from './report-chart.ts';

export interface ReportData {
  readonly result: ExportResult;
  readonly options: RenderJob['options'];
  readonly source: SourceInfo;
  readonly design: ChainDesign;
  readonly timeReference: number | null;
  readonly levels: Levels;
  /** Measured only when the export is gated by dialogue. */
  readonly dialogue: DialogueLoudness | null;
  /** Set where the file holds tracks, and the levels are those of their render. */
  readonly renderedTo: Layout | null;
  readonly history: readonly LoudnessPoint[];
  readonly foldDownNullDb: number | null;
}

export const DETECTOR_NOTE = "Speech is found by Periphon's own detector, which is not Dolby's Dialogue Intelligence.";
const BAR_RANGE_DB = 60;
const STYLE = `
:root { color-scheme: light dark; --text: #1c1f24; --dim: #5d6570; --rule: #d9dde2; --page: #fff; --accent: #0b72b5; --over: #c62828 }
@media screen and (prefers-color-scheme: dark) {
  :root { --text: #e4e7eb; --dim: #9aa3ad; --rule: #33383f; --page: #17191c; --accent: #5ab8f5; --over: #ff6b6b }
}
body { max-width: 888px; margin: 40px auto; padding: 0 24px; background: var(--page); color: var(--text);
  font: 14px/1.5 system-ui, sans-serif; font-variant-numeric: tabular-nums; overflow-wrap: anywhere }
h1 { font-size: 24px; margin: 0 } h2 { font-size: 15px; margin: 32px 0 8px } p { margin: 4px 0 }
.dim, dt, th, footer { color: var(--dim); font-weight: 400 } .over { color: var(--over) } footer { margin-top: 32px }
dl { display: flex; flex-wrap: wrap; gap: 8px 40px; margin: 24px 0 } dd { margin: 0; font-size: 20px; white-space: nowrap }
table { width: 100%; border-collapse: collapse }
th, td { padding: 5px 16px 5px 0; border-top: 1px solid var(--rule); text-align: left; vertical-align: baseline }
th, .levels td { white-space: nowrap; width: 1% } th.wide { width: 50% } .levels :is(td, th):not(:first-child) { text-align: right }
.levels :is(td, th):last-child { width: 50%; padding-right: 0 } code { font-size: 12px; color: var(--dim) }
.rules th { width: 25% } svg { width: 100% } svg text { fill: var(--dim); font-size: 12px } polyline, path { fill: none; stroke-linejoin: round }
.rule { stroke: var(--rule) } .momentary { stroke: var(--dim); stroke-opacity: .5 } .short { stroke: var(--accent); stroke-width: 2 }
.integrated { stroke: var(--text); stroke-dasharray: 6 4 } .bar { height: 10px } .bar rect { fill: var(--accent) }`;

const row = (name: string, markup: string): string =>
  `<tr><th scope="row">${escapeMarkup(name)}</th><td>${markup}</td></tr>`;

function headline({ levels, dialogue, options, foldDownNullDb }: ReportData): string {
  const isOver = levels.truePeakDbtp > (options.truePeakDbtp ?? 0) + 0.05;
  const nullText =
    foldDownNullDb === Number.NEGATIVE_INFINITY ? 'exact' : formatLevel(foldDownNullDb ?? Number.NaN, 'dB');
  const figures = [
    ['Integrated loudness', formatLevel(levels.integratedLufs, 'LUFS')],
    ...(dialogue ? dialogueRows(dialogue) : []),
    ['True peak', `<span${isOver ? ' class="over"' : ''}>${formatLevel(levels.truePeakDbtp, 'dBTP')}</span>`],
    ['Loudness range', formatLevel(levels.loudnessRangeLu, 'LU')],
    ['Max short-term', formatLevel(levels.maxShortTermLufs, 'LUFS')],
    ['Max momentary', formatLevel(levels.maxMomentaryLufs, 'LUFS')],
    ['Fold-down null', nullText],
  ];
  return `<dl>${figures.map(([name, value]) => `<div><dt>${name}</dt><dd>${value}</dd></div>`).join('')}</dl>`;
}

function deliverySection({ options: { delivery }, result: { rules = [] } }: ReportData): string {
  if (delivery === 'none') return '';
  const verdict = (passed: boolean): string => (passed ? '<b>Pass</b>' : '<b class="over">Fail</b>');
  const rows = rules.map(({ rule, required, measured, passed }) => {
    const cells = [escapeMarkup(required), escapeMarkup(measured), verdict(passed)].map((cell) => `<td>${cell}</td>`);
    return `<tr><th scope="row">${rule}</th>${cells.join('')}</tr>`;
  });
  const titles = ['Rule', 'Required', 'Measured', 'Result'].map((title) => `<th scope="col">${title}</th>`);
  return `<h2>${DELIVERY_TARGETS[delivery].label}: ${verdict(rules.every(({ passed }) => passed))}</h2>
<table class="rules"><tr>${titles.join('')}</tr>${rows.join('')}</table>`;
}

function channelTable({ levels }: ReportData): string {
  const width = (db: number): string => `${(100 * clamp(1 + db / BAR_RANGE_DB, 0, 1)).toFixed(1)}%`;
  const rows = levels.channelNames.map((name, channel) => {
    const [rms, peak, truePeak] = [levels.rmsDb, levels.samplePeakDbfs, levels.channelTruePeakDbtp].map(
      (all) => all[channel],
    );
    const bar = `<svg class="bar" aria-hidden="true"><rect width="${width(truePeak)}" height="10" opacity=".3"/><rect width="${width(rms)}" height="10"/></svg>`;
    const cells = [rms, peak, truePeak].map((db) => `<td${db > 0.05 ? ' class="over"' : ''}>${formatLevel(db)}</td>`);
    return `<tr><th scope="row">${escapeMarkup(name)}</th>${cells.join('')}<td>${bar}</td></tr>`;
  });
  const titles = [
    'Channel',
    'RMS, dBFS',
    'Sample peak, dBFS',
    'True peak, dBTP',
    `RMS and true peak, from −${BAR_RANGE_DB} to 0 dB`,
  ];
  return `<table class="levels"><tr>${titles.map((title) => `<th scope="col">${title}</th>`).join('')}</tr>${rows.join('')}</table>`;
}

function chainTable({ design }: ReportData): string {
  if (design.stages.length === 0) return '<p class="dim">No stages: a plain conversion.</p>';
  const rows = design.stages.map(({ type, values, automation, input, output }) => {
    const { label, params } = findStage(type);
    const keys = Object.entries(params).map(
      ([key, param]) => `${key}=${key in automation ? 'automated' : formatValue(param, values[key])}`,
    );
    return row(
      label,
      `${layoutLabel(input)} → ${layoutLabel(output)}<br><code>${escapeMarkup(`${type}: ${keys.join(', ')}`)}</code>`,
    );
  });
  return `<table>${rows.join('')}</table>`;
}

function fileTable({ source, design, result, options, timeReference }: ReportData): string {
  const targets = [
    ...(options.loudnessLufs === null
      ? []
      : [`${options.loudnessLufs} LUFS${options.gate === 'dialogue' ? ' of dialogue' : ''}`]),
    ...(options.truePeakDbtp === null ? [] : [`at most ${options.truePeakDbtp} dBTP`]),
  ];
  const rows = [
    ['Source', `${source.name}: ${source.format}, ${source.sampleRate} Hz, ${layoutLabel(design.input)}`],
    ['Files', result.files.map((file) => basename(file)).join(', ')],
    [
      'Channel order',
      options.adm !== 'none'
        ? 'as its ADM says'
        : options.split
          ? 'one file for each'
          : options.order === 'film'
            ? 'film'
            : 'WAV',
    ],
    ...(options.adm === 'none' ? [] : [['ADM', options.adm === 'atmos' ? 'Atmos master profile' : 'ITU-R BS.2076']]),
    ['Length', `${result.frames} frames`],
    ...(timeReference === null
      ? []
      : [['Starts at', `${formatDuration(timeReference / result.sampleRate)} (sample ${timeReference})`]]),
    ...(targets.length > 0 ? [['Target', targets.join(', ')]] : []),
    ['Gain after the chain', formatLevel(result.gainDb, 'dB', 2)],
  ];
  return `<table>${rows.map(([name, text]) => row(name, escapeMarkup(text))).join('')}</table>`;
}

/** All three are markup. */
export function pageOf(name: string, body: string, footnote: string): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${name}: export report</title>
<style>${STYLE}</style>
</head>
<body>
<main>
<h1>${name}</h1>
${body}
</main>
<footer>Measured by Periphon ${version} to ITU-R BS.1770 and EBU R 128, before dither. ${footnote}</footer>
</body>
</html>
`;
}

export function reportPage(data: ReportData): string {
  const { result, options, design, levels, history, foldDownNullDb } = data;
  const name = escapeMarkup(result.output === '-' ? 'Standard output' : basename(result.output));
  const durationS = result.frames / result.sampleRate;
  const depth = options.depth === '32f' ? '32-bit float' : `${options.depth}-bit`;
  const warnings = result.warnings.map((warning) => `<li>${escapeMarkup(warning)}</li>`);
  const foldDown =
    foldDownNullDb === null
      ? 'A fold-down null is measured where the chain adds channels to one file.'
      : `The fold-down null is the chain's output, folded down to ${layoutLabel(design.input)} with the upmix's coefficients, minus its input, before any gain or limiter of the export.`;
  const body = `<p class="dim">${layoutLabel(design.output)} · ${options.format.toUpperCase()} ${depth} · ${result.sampleRate} Hz · ${formatDuration(durationS)}</p>
${headline(data)}
${data.renderedTo ? `<p class="dim">The levels are those of the tracks rendered to ${layoutLabel(data.renderedTo)}.</p>` : ''}${deliverySection(data)}
<h2>Warnings</h2>
${warnings.length > 0 ? `<ul>${warnings.join('')}</ul>` : '<p class="dim">None.</p>'}
<h2>Loudness over time</h2>
<p class="dim">LUFS. Short-term in blue, momentary in grey, integrated dashed.</p>
${loudnessChart(history, durationS, levels.integratedLufs)}
<h2>Channels</h2>
${channelTable(data)}
<h2>Chain</h2>
${chainTable(data)}
<h2>Export</h2>
${fileTable(data)}`;
  return pageOf(name, body, data.dialogue ? `${foldDown} ${DETECTOR_NOTE}` : foldDown);
}
