import type { ReactElement } from 'react';
import type { EqView } from '../../../dsp/stages/eq/view.ts';
import { signed } from '../../drawing/figures.ts';
import { Picture } from '../../drawing/Picture.tsx';
import { palette } from '../../drawing/palette.ts';
import { label } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, FREQUENCY_AXIS, gainAxis } from '../../drawing/plot.ts';
import { type Surface, useCanvas } from '../../drawing/use-canvas.ts';
import { counted } from '../../format.ts';
import { StillPicture } from './StillPicture.tsx';
import { type StageViewProps, useSettled, viewAt } from './stage-data.ts';
import './stage-views.css';

function drawEq(surface: Surface, view: EqView | null): void {
  const { accent, surround, height, lfe } = palette();
  const curves = view?.curves ?? [];
  const plot = drawPlot(surface, FREQUENCY_AXIS, gainAxis(curves.flatMap((curve) => curve.gainsDb)));
  for (const [index, { gainsDb, channels, preampDb }] of curves.entries()) {
    const colour = [accent, surround, height, lfe][index % 4];
    // Shaded from the preamp's level, so that the shade is what the filters do.
    drawCurve(plot, view?.frequenciesHz ?? [], gainsDb, { colour, shadeTo: preampDb });
    if (curves.length > 1)
      label(plot.context, channels.join(' '), plot.box.x + 6, plot.box.y + 8 + 12 * index, { align: 'left', colour });
  }
}

/** The monitor's headphone EQ. */
export function EqCurve(): ReactElement {
  const view = useSettled((frame) => viewAt<EqView>(frame, 'eq', 'curves'));
  const canvas = useCanvas((surface) => drawEq(surface, view));
  return <Picture canvas={canvas} className="eq-curve" label="Headphone EQ curve" />;
}

function summaryOf({ filterCount, graphicPointCount, curves }: EqView): string {
  const preampDb = curves[0]?.preampDb ?? 0;
  const parts = [
    filterCount > 0 && counted(filterCount, 'filter'),
    graphicPointCount > 0 && counted(graphicPointCount, 'graphic point'),
    preampDb !== 0 && `preamp ${signed(preampDb)} dB`,
  ];
  return parts.filter(Boolean).join(' · ') || 'Flat: choose a file';
}

export function EqFigures({ place }: StageViewProps): ReactElement {
  const view = useSettled((frame) => viewAt<EqView>(frame, place, 'curves'));
  return (
    <div className="figure-grid">
      <StillPicture
        title="Response"
        help="The gain in dB, preamp included."
        className="wide"
        aside={<span className="faint">{view && summaryOf(view)}</span>}
        paint={(surface): void => drawEq(surface, view)}
      >
        {view && view.unreadLines.length > 0 && (
          // biome-ignore lint/a11y/noNoninteractiveTabindex: the list scrolls, so the keyboard must reach it
          <ul className="unread-lines" aria-label="Lines that were not understood" tabIndex={0}>
            {view.unreadLines.map(({ line, text, reason }) => (
              <li key={line}>
                <span data-tone="warning">Line {line} is not used:</span> {reason} <code className="faint">{text}</code>
              </li>
            ))}
          </ul>
        )}
      </StillPicture>
    </div>
  );
}
