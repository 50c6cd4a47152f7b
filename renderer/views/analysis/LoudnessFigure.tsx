import { type ReactElement, useState } from 'react';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Segmented } from '../../controls/Segmented.tsx';
import { Figure } from '../../drawing/Figure.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { label, verticalRule } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { formatTime } from '../../format.ts';
import { useProject } from '../../store/project.ts';
import { loudnessHistory, useLatches } from '../meters/readings.ts';

const SPANS = [
  { value: '30', label: '30 s' },
  { value: '300', label: '5 min' },
  { value: '3600', label: '1 h' },
] as const;
const HELP =
  "Short-term loudness as a line and momentary as a shade, in LUFS, along the source's time. The dotted line is the target.";

function drawHistory(surface: Surface, frame: MeterFrame | null, spanS: number, targetLufs: number): void {
  const { accent, text } = palette();
  const positionS = frame?.positionS ?? 0;
  const startS = Math.max(0, positionS - 0.9 * spanS);
  const timeAxis = linearAxis(startS, startS + spanS, spanS / (spanS === 300 ? 5 : 6), (timeS) => formatTime(timeS));
  const topLufs = Math.min(
    0,
    Math.max(targetLufs + 12, 6 * Math.ceil((frame?.loudness.integratedLufs ?? -70) / 6 + 1)),
  );
  const plot = drawPlot(surface, timeAxis, {
    ...linearAxis(Math.min(topLufs - 30, targetLufs - 12), topLufs, 6),
    origin: undefined,
  });
  const { timesS, momentary, shortTerm } = loudnessHistory.read(startS, startS + spanS, plot.box.width);
  drawCurve(plot, timesS, momentary, { colour: accent, widthPx: 0.3, shadeTo: -Infinity, shadeAlpha: 0.18 });
  drawCurve(plot, timesS, shortTerm, { colour: accent });
  drawCurve(plot, [startS, startS + spanS], [targetLufs, targetLufs], { colour: text, widthPx: 1, dash: [2, 3] });
  label(plot.context, 'Target', plot.box.x + plot.box.width - 2, plot.y(targetLufs) - 7, { align: 'right' });
  verticalRule(plot.context, faded(text, 0.3), plot.box, plot.x(positionS));
}

export function LoudnessFigure(): ReactElement {
  const targetLufs = useProject((project) => project.targetLufs);
  const [span, setSpan] = useState('30');
  // A reset empties the history, which must show even while no frames come.
  useLatches((latches) => latches.resets);
  const canvas = useLiveCanvas<MeterFrame | null>(
    null,
    (_, frame) => frame,
    (surface, frame) => drawHistory(surface, frame, Number(span), targetLufs),
  );
  return (
    <Figure
      title="Loudness"
      help={HELP}
      aside={<Segmented label="Time shown" value={span} options={SPANS} onChange={setSpan} />}
    >
      <Picture canvas={canvas} label="Loudness history" />
    </Figure>
  );
}
