import type { ReactElement } from 'react';
import { isLfe, type Layout } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import type { UpmixPairView, UpmixView } from '../../../dsp/stages/upmix/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Key } from '../../drawing/Figure.tsx';
import { percent } from '../../drawing/figures.ts';
import { LiveText } from '../../drawing/LiveText.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { fill } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { BAND_AXIS, BAND_LEVEL_AXIS, bandStyle, drawHint, FRAME_S, meanByBand, pastAxis } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

const ONSET_MEMORY = 120;
const DOT_RANGE_DB = 42;
const STRENGTHS = 5;

const sumOfPairs = ({ bandsHz, pairs }: UpmixView, key: keyof Omit<UpmixPairView, 'name'>): number[] =>
  bandsHz.map((_, band) => pairs.reduce((sum, pair) => sum + pair[key][band], 0));

function drawSplit(surface: Surface, views: readonly UpmixView[]): void {
  const plot = drawPlot(surface, BAND_AXIS, BAND_LEVEL_AXIS);
  if (views.length === 0) drawHint(surface);
  for (const [key, colour] of [
    ['directPower', palette().front],
    ['diffusePower', palette().surround],
  ] as const) {
    const levelsDb = meanByBand(views.map((view) => sumOfPairs(view, key))).map(powerToDb);
    drawCurve(plot, views[0]?.bandsHz ?? [], levelsDb, bandStyle(colour, key === 'directPower' ? 0.12 : 0.24));
  }
}

function drawDirections(surface: Surface, views: readonly UpmixView[], reachDeg: number): void {
  // Left is drawn on the left, so the axis runs against azimuth.
  const sideText = (deg: number): string => (deg === 0 ? 'C' : `${Math.abs(deg)}° ${deg < 0 ? 'L' : 'R'}`);
  const plot = drawPlot(surface, linearAxis(-1.15 * reachDeg, 1.15 * reachDeg, reachDeg / 2, sideText), BAND_AXIS);
  const { context } = plot;
  const loudest = Math.max(1e-9, ...views.flatMap((view) => view.pairs.map((pair) => Math.max(...pair.directPower))));
  context.globalCompositeOperation = 'lighter';
  for (const [age, { bandsHz, pairs }] of views.entries()) {
    context.beginPath();
    for (const { azimuthDeg, directPower } of pairs) {
      for (const [band, frequencyHz] of bandsHz.entries()) {
        const radius = 4.5 * (1 + powerToDb(directPower[band] / loudest) / DOT_RANGE_DB);
        if (!(radius > 0.5)) continue;
        const [x, y] = [plot.x(clamp(-azimuthDeg[band], -1.15 * reachDeg, 1.15 * reachDeg)), plot.y(frequencyHz)];
        context.moveTo(x + radius, y);
        context.arc(x, y, radius, 0, 2 * Math.PI);
      }
    }
    fill(context, faded(palette().front, age === 0 ? 0.7 : 0.22 * (1 - age / views.length)));
  }
}

/** Each band is a row of cells in time. Runs of one strength are merged, and each strength is filled at once. */
function drawOnsets(surface: Surface, views: readonly UpmixView[]): void {
  const plot = drawPlot(surface, pastAxis(ONSET_MEMORY * FRAME_S, 1), BAND_AXIS);
  const { context, box } = plot;
  const bandsHz = views[0]?.bandsHz ?? [];
  const paths = Array.from({ length: STRENGTHS + 1 }, () => new Path2D());
  const edgeY = (band: number): number =>
    Math.round(plot.y(Math.sqrt((bandsHz[band - 1] ?? 1) * (bandsHz[band] ?? 1e6))));
  const xOf = (age: number): number => Math.round(box.x + box.width * (1 - age / ONSET_MEMORY));
  for (let band = 0; band < bandsHz.length; band++) {
    const [top, bottom] = [edgeY(band + 1), edgeY(band)];
    let [runStart, runStrength] = [0, 0];
    for (let age = 0; age <= views.length; age++) {
      let onset = 0;
      for (const pair of views[age]?.pairs ?? []) onset = Math.max(onset, pair.onset[band] ?? 0);
      const strength = Math.round(STRENGTHS * onset);
      if (strength === runStrength) continue;
      if (runStrength > 0) paths[runStrength].rect(xOf(age), top, xOf(runStart) - xOf(age), bottom - top);
      [runStart, runStrength] = [age, strength];
    }
  }
  for (const [strength, path] of paths.entries()) {
    context.fillStyle = faded(palette().accent, (strength / STRENGTHS) ** 1.5);
    context.fill(path);
  }
}

/** How far to the side direct sound can be placed. */
function directReachDeg(input: Layout, width: number): number {
  const widestDeg = Math.max(...input.speakers.map((speaker) => (isLfe(speaker) ? 0 : Math.abs(speaker.azimuthDeg))));
  return widestDeg > 30 ? 180 : width > 0.5 ? 120 : width > 0 ? 60 : 30;
}

export function UpmixFigures({ place, input, output, values }: StageViewProps): ReactElement {
  const viewOf = (frame: MeterFrame): UpmixView | null => viewAt<UpmixView>(frame, place, 'pairs');
  if (input.name === output.name)
    return <p className="view-empty">The input has this layout already, and passes untouched.</p>;
  return (
    <div className="figure-grid">
      <StagePicture
        title="Direct and diffuse"
        help="How each band of the input is split, in dBFS. Direct sound is panned; diffuse sound fills the room."
        className="wide"
        aside={
          <>
            <Key ink="front">Direct</Key>
            <Key ink="surround">Diffuse</Key>
          </>
        }
        memory={6}
        viewOf={viewOf}
        paint={drawSplit}
      />
      <StagePicture
        title="Direction"
        help="Where each band's direct sound is placed. Louder bands have larger dots."
        memory={8}
        viewOf={viewOf}
        paint={(surface, views): void => drawDirections(surface, views, directReachDeg(input, Number(values.width)))}
      />
      <StagePicture
        title="Onset control"
        help="Bright where a transient pulls a band's ambience back to the speakers that it came from."
        aside={<LiveText className="faint" read={(frame): string => percent(viewOf(frame)?.onset ?? 0)} />}
        memory={ONSET_MEMORY}
        viewOf={viewOf}
        paint={drawOnsets}
      />
    </div>
  );
}
