import type { ReactElement } from 'react';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { useCanvas } from '../../drawing/use-canvas.ts';
import { useMeterFrames } from '../../drawing/use-live.ts';
import { usePlan } from '../../store/plan.ts';
import { drawBars } from './draw-bars.ts';
import { channelMeters, clearPeaks, type Side, useLatches } from './readings.ts';

const HELP =
  'Before and after the chain, in dBFS: RMS solid, peak pale, and the held peak as a line. A red light stays on once a sample has gone over full scale. Click to clear.';

export function LevelBars(): ReactElement {
  const plan = usePlan();
  const latches = useLatches();
  const metersOf = (side: Side): (typeof channelMeters)[Side] =>
    channelMeters[side].length === plan[side].speakers.length ? channelMeters[side] : [];
  const canvas = useCanvas((surface) =>
    drawBars(
      surface,
      { title: 'In', layout: plan.input, meters: metersOf('input') },
      { title: 'Out', layout: plan.output, meters: metersOf('output') },
    ),
  );
  useMeterFrames(canvas.redraw);
  const over = (['input', 'output'] as const).flatMap((side) =>
    latches[side].map((channel) => `${side} ${plan[side].speakers[channel]?.name ?? channel + 1}`),
  );

  return (
    <>
      <Tooltip text={HELP} side="left">
        <button type="button" className="picture level-bars" aria-label="Clear held peaks" onClick={clearPeaks}>
          <canvas ref={canvas.ref} />
        </button>
      </Tooltip>
      <span className="visually-hidden" role="status" aria-label="Over lights">
        {over.length > 0 && `Over: ${over.join(', ')}`}
      </span>
    </>
  );
}
