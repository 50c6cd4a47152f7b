/** Loudness over time, as SVG. */

import type { LoudnessPoint } from './level-analyzer.ts';
import { formatDuration } from './level-text.ts';

const PLOT = { left: 44, right: 868, top: 12, bottom: 236 };
const RANGE_LU = 42;
const TIME_STEPS_S = [0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 1800, 3600];
const MAX_TIME_TICKS = 10;

export function loudnessChart(history: readonly LoudnessPoint[], durationS: number, integratedLufs: number): string {
  const topLufs = 6 * Math.ceil(Math.max(-30, ...history.map((point) => point.momentaryLufs)) / 6);
  if (history.length < 2 || !Number.isFinite(topLufs)) return '<p class="dim">The export is too short to plot.</p>';
  const x = (timeS: number): string => (PLOT.left + ((PLOT.right - PLOT.left) * timeS) / durationS).toFixed(1);
  const y = (lufs: number): string =>
    (PLOT.top + ((PLOT.bottom - PLOT.top) * Math.min(RANGE_LU, topLufs - lufs)) / RANGE_LU).toFixed(1);
  const across = (lufs: number, style: string): string =>
    `<path class="${style}" d="M${PLOT.left} ${y(lufs)}H${PLOT.right}"/>`;
  const parts: string[] = [];
  for (let lufs = topLufs; lufs >= topLufs - RANGE_LU; lufs -= 6) {
    parts.push(
      across(lufs, 'rule'),
      `<text x="${PLOT.left - 8}" y="${y(lufs)}" dy="4" text-anchor="end">${lufs}</text>`,
    );
  }
  const stepS = TIME_STEPS_S.find((step) => durationS / step <= MAX_TIME_TICKS) ?? 3600 * Math.ceil(durationS / 36_000);
  for (let tick = 0; tick * stepS <= durationS; tick++) {
    const label = formatDuration(tick * stepS, stepS < 1 ? 1 : 0);
    parts.push(`<text x="${x(tick * stepS)}" y="${PLOT.bottom + 18}" text-anchor="middle">${label}</text>`);
  }
  for (const [style, key, windowS] of [
    ['momentary', 'momentaryLufs', 0.4],
    ['short', 'shortTermLufs', 3],
  ] as const) {
    const points = history
      .filter((point) => point.timeS >= windowS)
      .map((point) => `${x(point.timeS)},${y(point[key])}`);
    parts.push(`<polyline class="${style}" points="${points.join(' ')}"/>`);
  }
  if (Number.isFinite(integratedLufs)) parts.push(across(integratedLufs, 'integrated'));
  return `<svg viewBox="0 0 888 262" role="img" aria-label="Loudness over time, in LUFS">${parts.join('')}</svg>`;
}
