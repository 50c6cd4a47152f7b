/** Draws the manual's plots as SVG files in docs/images. */
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from '../support/parts.ts';

export interface Axis {
  readonly label: string;
  /** The first and the last also set the range. */
  readonly ticks: readonly number[];
  readonly log?: boolean;
}

export interface Series {
  readonly label: string;
  readonly points: readonly (readonly [number, number])[];
  readonly dashed?: boolean;
}

export interface Panel {
  readonly title: string;
  readonly x: Axis;
  readonly y: Axis;
  readonly series: readonly Series[];
}

const COLOURS = ['#0b6fb8', '#d9730d', '#1a8a55', '#8a4fc4', '#6b7280', '#b8457c', '#0f9aa8', '#8a7410'];
const PANEL = { width: 440, height: 310, left: 52, right: 420, top: 32, bottom: 240 };

function text(x: number, y: number, content: string, extra = 'text-anchor="middle"'): string {
  return `<text x="${x.toFixed(1)}" y="${y.toFixed(1)}" ${extra}>${content.replace(/&/g, '&amp;').replace(/</g, '&lt;')}</text>`;
}

function scaleOf({ ticks, log }: Axis, from: number, to: number): (value: number) => number {
  const warp = log ? Math.log : Number;
  const [low, high] = [warp(ticks[0]), warp(ticks[ticks.length - 1])];
  return (value) => from + (to - from) * Math.max(0, Math.min(1, (warp(value) - low) / (high - low)));
}

function drawPanel({ title, x, y, series }: Panel): string[] {
  const { left, right, top, bottom } = PANEL;
  const [toX, toY] = [scaleOf(x, left, right), scaleOf(y, bottom, top)];
  const tickText = (tick: number): string => (tick >= 1000 ? `${tick / 1000}k` : `${tick}`.replace('-', '−'));
  const stroke = (index: number): string =>
    `fill="none" stroke="${COLOURS[index % COLOURS.length]}" stroke-width="1.6"${series[index].dashed ? ' stroke-dasharray="4 3"' : ''}`;
  let legendX = left;
  return [
    text(left, 18, title, 'font-weight="600" font-size="12.5"'),
    ...x.ticks.map(
      (tick) =>
        `<path d="M${toX(tick).toFixed(1)} ${top}V${bottom}" stroke="#e3e5e8"/>${text(toX(tick), bottom + 15, tickText(tick))}`,
    ),
    ...y.ticks.map(
      (tick) =>
        `<path d="M${left} ${toY(tick).toFixed(1)}H${right}" stroke="#e3e5e8"/>${text(left - 6, toY(tick) + 4, tickText(tick), 'text-anchor="end"')}`,
    ),
    text((left + right) / 2, bottom + 32, x.label),
    text(-(top + bottom) / 2, 14, y.label, 'text-anchor="middle" transform="rotate(-90)"'),
    ...series.map(({ label, points }, index) => {
      const line = points
        .filter(([, value]) => !Number.isNaN(value))
        .map(([at, value]) => `${toX(at).toFixed(1)},${toY(value).toFixed(1)}`);
      const key = `<path d="M${legendX} ${bottom + 50}h14" ${stroke(index)}/>${text(legendX + 18, bottom + 54, label, '')}`;
      legendX += 30 + 5.8 * label.length;
      return `<polyline points="${line.join(' ')}" ${stroke(index)}/>${key}`;
    }),
  ];
}

/** Two panels to a row. */
export function writeChart(name: string, panels: readonly Panel[]): void {
  const width = PANEL.width * Math.min(2, panels.length);
  const height = PANEL.height * Math.ceil(panels.length / 2);
  const lines = [
    `<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" font-family="Inter, Helvetica, Arial, sans-serif" font-size="11" fill="#24292f">`,
    `<title>${name}</title><rect width="100%" height="100%" fill="#fff"/>`,
    ...panels.flatMap((panel, index) => [
      `<g transform="translate(${(index % 2) * PANEL.width} ${(index >> 1) * PANEL.height})">`,
      ...drawPanel(panel),
      '</g>',
    ]),
    '</svg>',
  ];
  writeFileSync(join(ROOT, 'docs/images', `${name}.svg`), `${lines.join('\n')}\n`);
}
