import type { ReactElement } from 'react';
import { clamp } from '../../../dsp/core/units.ts';
import type { CueDecodeView } from '../../../dsp/stages/cue-decode/view.ts';
import { palette } from '../../drawing/palette.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { BAND_AXIS, drawHint, meanByBand } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

/** A lane for each speaker, from the bottom up as they stand round the room. `column` is its place in the shares. */
const LANES = [
  { name: 'Rs', column: 4, ink: 'surround' },
  { name: 'R', column: 1, ink: 'front' },
  { name: 'C', column: 2, ink: 'front' },
  { name: 'L', column: 0, ink: 'front' },
  { name: 'Ls', column: 3, ink: 'surround' },
] as const;
const LANE_AXIS = { ...linearAxis(-0.05, LANES.length, 1, (lane) => LANES[lane]?.name ?? ''), origin: undefined };

function drawShares(surface: Surface, views: readonly CueDecodeView[]): void {
  const plot = drawPlot(surface, BAND_AXIS, LANE_AXIS);
  if (views.length === 0) drawHint(surface);
  for (const [lane, { column, ink }] of LANES.entries()) {
    const shares = meanByBand(views.map((view) => view.shares.map((band) => band[column])));
    const style = { colour: palette()[ink], shadeTo: lane, shadeAlpha: 0.25, isSmooth: true };
    drawCurve(
      plot,
      views[0]?.frequenciesHz ?? [],
      shares.map((share) => lane + clamp(share, 0, 1)),
      style,
    );
  }
}

export function CueDecodeFigures({ place }: StageViewProps): ReactElement {
  return (
    <div className="figure-grid">
      <StagePicture
        title="Each speaker's share"
        help="How the cues divide each band's power among the speakers, from none of it on a speaker's line to all of it on the next."
        className="wide"
        memory={15}
        viewOf={(frame): CueDecodeView | null => viewAt<CueDecodeView>(frame, place, 'shares')}
        paint={drawShares}
      />
    </div>
  );
}
