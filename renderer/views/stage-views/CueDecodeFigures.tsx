import type { ReactElement } from 'react';
import { clamp } from '../../../dsp/core/units.ts';
import type { CueDecodeView } from '../../../dsp/stages/cue-decode/view.ts';
import { faded, palette } from '../../drawing/palette.ts';
import { fill, label, type Point, stroke, trace } from '../../drawing/pen.ts';
import { drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { BAND_AXIS, drawHint, meanByBand } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

/** From the bottom up, as they stand round the room; `column` is the place in the view's shares. */
const STACK = [
  { name: 'Rs', column: 4, ink: 'surround', alpha: 0.35 },
  { name: 'R', column: 1, ink: 'front', alpha: 0.3 },
  { name: 'C', column: 2, ink: 'front', alpha: 0.6 },
  { name: 'L', column: 0, ink: 'front', alpha: 0.3 },
  { name: 'Ls', column: 3, ink: 'surround', alpha: 0.35 },
] as const;

function drawShares(surface: Surface, views: readonly CueDecodeView[]): void {
  const plot = drawPlot(surface, BAND_AXIS, linearAxis(0, 100, 25, String));
  if (views.length === 0) {
    drawHint(surface);
    return;
  }
  const xs = views[0].frequenciesHz.map((hz) => plot.x(clamp(hz, BAND_AXIS.min, BAND_AXIS.max)));
  let below = xs.map(() => 0);
  for (const { name, column, ink, alpha } of STACK) {
    const shares = meanByBand(views.map((view) => view.shares.map((band) => 100 * band[column])));
    const above = below.map((level, band) => level + shares[band]);
    const edge = (levels: number[]): Point[] => levels.map((level, band) => ({ x: xs[band], y: plot.y(level) }));
    trace(plot.context, [...edge(above), ...edge(below).reverse()]);
    fill(plot.context, faded(palette()[ink], alpha));
    stroke(plot.context, palette().well);
    const middle = Math.floor(xs.length / 3);
    if (shares[middle] > 4)
      label(plot.context, name, xs[middle], plot.y(below[middle] + shares[middle] / 2), {
        colour: palette().text,
        sizePx: 12,
      });
    below = above;
  }
}

export function CueDecodeFigures({ place }: StageViewProps): ReactElement {
  return (
    <div className="figure-grid">
      <StagePicture
        title="Each speaker's share"
        help="How the cues divide each band's power among the speakers, in per cent."
        className="wide"
        memory={10}
        viewOf={(frame): CueDecodeView | null => viewAt<CueDecodeView>(frame, place, 'shares')}
        paint={drawShares}
      />
    </div>
  );
}
