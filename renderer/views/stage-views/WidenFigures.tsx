import type { ReactElement } from 'react';
import { clamp, RADIANS_PER_DEGREE } from '../../../dsp/core/units.ts';
import type { WidenView } from '../../../dsp/stages/widen/view.ts';
import { canvasAngle, drawHead, pointOnDial } from '../../drawing/dial.ts';
import { Key } from '../../drawing/Figure.tsx';
import { figure } from '../../drawing/figures.ts';
import { faded, palette } from '../../drawing/palette.ts';
import { circle, fill, label, stroke, trace } from '../../drawing/pen.ts';
import { type Axis, type CurveStyle, drawCurve, drawPlot, gainAxis, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { BAND_AXIS } from './band-marks.ts';
import { StillPicture } from './StillPicture.tsx';
import { type StageViewProps, useSettled, viewAt } from './stage-data.ts';

const HEAD_RADIUS_CM = 9;

/** To scale, from above. */
function drawGeometry(
  { context, width, height }: Surface,
  { spacingCm, distanceCm, speakerDeg, virtualDeg }: WidenView,
): void {
  const { front, surround, rule, softText } = palette();
  const reachCm = Math.hypot(spacingCm / 2, distanceCm);
  const widestSine = Math.sin(Math.max(speakerDeg, virtualDeg ?? 0) * RADIANS_PER_DEGREE);
  const pxPerCm = Math.max(
    0.01,
    Math.min((height - 36) / (reachCm + HEAD_RADIUS_CM), (width / 2 - 28) / (reachCm * widestSine)),
  );
  const dial = { x: width / 2, y: (height + (reachCm - HEAD_RADIUS_CM) * pxPerCm) / 2 + 12, radius: reachCm * pxPerCm };
  for (const [angleDeg, colour, dash] of [
    [virtualDeg, surround, [3, 3]],
    [speakerDeg, front, []],
  ] as const) {
    if (angleDeg === null) continue;
    context.beginPath();
    context.moveTo(dial.x, dial.y);
    context.arc(dial.x, dial.y, dial.radius, canvasAngle(angleDeg), canvasAngle(-angleDeg));
    fill(context, faded(colour, 0.1));
    for (const at of [angleDeg, -angleDeg].map((deg) => pointOnDial(dial, deg, 1))) {
      trace(context, [dial, at]);
      stroke(context, faded(colour, 0.5), 1, [...dash]);
      circle(context, at, 6);
      fill(context, dash.length > 0 ? palette().well : colour);
      stroke(context, colour, 1.5);
    }
  }
  const speaker = pointOnDial(dial, speakerDeg, 1);
  trace(context, [dial, { x: dial.x, y: speaker.y }]);
  stroke(context, rule);
  label(context, `${figure(spacingCm, 0)} cm apart, ±${figure(speakerDeg)}°`, dial.x, speaker.y - 17, {
    colour: softText,
  });
  label(context, `${figure(distanceCm, 0)} cm away`, dial.x + HEAD_RADIUS_CM * pxPerCm + 10, dial.y, {
    align: 'left',
    colour: softText,
  });
  if (virtualDeg !== null) {
    const { x, y } = pointOnDial(dial, virtualDeg, 1);
    label(context, `${figure(virtualDeg, 0)}°`, x - 4, y + 18, { colour: surround });
  }
  drawHead(context, dial, clamp(HEAD_RADIUS_CM * pxPerCm, 5, 60), 0);
}

export function WidenFigures({ place }: StageViewProps): ReactElement {
  const view = useSettled((frame) => viewAt<WidenView>(frame, place, 'sumDb'));
  if (!view) return <p className="view-empty">Designing the filters…</p>;
  const { front, surround, accent, faintText } = palette();
  const curves =
    (axis: Axis, ...lines: [readonly number[], CurveStyle][]) =>
    (surface: Surface): void => {
      const plot = drawPlot(surface, BAND_AXIS, axis);
      for (const [values, style] of lines) drawCurve(plot, view.frequenciesHz, values, style);
    };
  const shown = (values: readonly number[]): number[] => values.filter((_, index) => view.frequenciesHz[index] > 150);

  return (
    <div className="figure-grid">
      <StillPicture
        title="Geometry"
        help="The device's speakers and the virtual ones, from above and to scale."
        aside={
          <>
            <Key ink="front" mark="dot">
              Real
            </Key>
            <Key ink="surround" mark="dot">
              Virtual
            </Key>
          </>
        }
        paint={(surface): void => drawGeometry(surface, view)}
      />
      <StillPicture
        title="Response"
        help="The gain, in dB, of the filters on the sum and on the difference of the channels."
        aside={
          <>
            <Key ink="front">Sum</Key>
            <Key ink="surround">Difference</Key>
          </>
        }
        paint={curves(
          gainAxis([...shown(view.sumDb), ...shown(view.differenceDb)]),
          [view.sumDb, { colour: front, shadeTo: 0 }],
          [view.differenceDb, { colour: surround, shadeTo: 0 }],
        )}
      />
      <StillPicture
        title="At the ears"
        help="How much louder a hard-left source is at the left ear than at the right, in dB. More sounds wider."
        aside={
          <>
            <Key ink="text-faint" mark="dash">
              Plain
            </Key>
            <Key ink="accent">Widened</Key>
          </>
        }
        paint={curves(
          linearAxis(-6, 24, 6),
          [view.plainEarDifferenceDb, { colour: faintText, dash: [2, 3] }],
          [view.earDifferenceDb, { colour: accent, shadeTo: 0 }],
        )}
      />
      <StillPicture
        title="Correlation"
        help="Between the two outputs, for a centred source. The bass stays at +1, and the highs are spread."
        paint={curves(linearAxis(-1, 1, 0.5), [view.correlation, { colour: accent, shadeTo: 0 }])}
      />
    </div>
  );
}
