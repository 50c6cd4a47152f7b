import type { ReactElement } from 'react';
import { gainToDb } from '../../../dsp/core/units.ts';
import type { LimiterView } from '../../../dsp/stages/limiter/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Key } from '../../drawing/Figure.tsx';
import { figure } from '../../drawing/figures.ts';
import { palette } from '../../drawing/palette.ts';
import { label } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { drawHint, FRAME_S, pastAxis } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

interface Moment {
  readonly reductionDb: number;
  readonly peakDb: number;
}

const SPAN_S = 10;
const MEMORY = SPAN_S / FRAME_S + 1;
const TIME_AXIS = pastAxis(SPAN_S, 2);

const timesOf = (moments: readonly Moment[]): number[] => moments.map((_, age) => -age * FRAME_S);

function drawReduction(surface: Surface, moments: readonly Moment[]): void {
  const deepestDb = Math.max(0, ...moments.map(({ reductionDb }) => reductionDb));
  const rangeDb = [6, 12, 24].find((range) => range > deepestDb) ?? 48;
  const plot = drawPlot(surface, TIME_AXIS, linearAxis(-rangeDb, 0, rangeDb / 6));
  drawCurve(
    plot,
    timesOf(moments),
    moments.map(({ reductionDb }) => -reductionDb),
    { colour: palette().warning, shadeTo: 0, shadeAlpha: 0.25 },
  );
  if (moments.length === 0) drawHint(surface);
  else
    label(plot.context, `Deepest ${figure(-deepestDb)} dB`, surface.width - 16, plot.y(-rangeDb) - 12, {
      align: 'right',
      colour: palette().text,
      sizePx: 12,
    });
}

function drawPeaks(surface: Surface, moments: readonly Moment[], ceilingDbtp: number): void {
  const topDb = 6 * Math.floor(ceilingDbtp / 6) + 9;
  const plot = drawPlot(surface, TIME_AXIS, linearAxis(topDb - 36, topDb, 6));
  drawCurve(
    plot,
    timesOf(moments),
    moments.map(({ peakDb }) => peakDb),
    { colour: palette().accent, widthPx: 1, shadeTo: -Infinity, shadeAlpha: 0.25 },
  );
  drawCurve(plot, [-SPAN_S, 0], [ceilingDbtp, ceilingDbtp], { colour: palette().text, widthPx: 1, dash: [2, 3] });
}

export function LimiterFigures({ place, values }: StageViewProps): ReactElement {
  const momentOf = (frame: MeterFrame): Moment | null => {
    const view = viewAt<LimiterView>(frame, place, 'reductionDb');
    return (
      view && {
        reductionDb: view.reductionDb,
        peakDb: gainToDb(Math.max(...frame.output.peaks)),
      }
    );
  };
  return (
    <div className="figure-grid">
      <StagePicture
        title="Gain reduction"
        help="How far the limiter pulls all channels down, in dB."
        className="wide"
        memory={MEMORY}
        viewOf={momentOf}
        paint={drawReduction}
      />
      <StagePicture
        title="Output peak"
        help="The highest sample of any channel at the end of the chain, in dBFS."
        className="wide"
        aside={
          <Key ink="text" mark="dash">
            Ceiling
          </Key>
        }
        memory={MEMORY}
        viewOf={momentOf}
        paint={(surface, moments): void => drawPeaks(surface, moments, Number(values.ceilingDbtp))}
      />
    </div>
  );
}
