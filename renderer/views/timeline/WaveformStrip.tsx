import { type PointerEvent, type ReactElement, useEffect } from 'react';
import type { Region } from '../../../main/api/schemas/common.ts';
import type { SourceInfo } from '../../../main/api/schemas/sources.ts';
import { clearRegion, seek, setRegion } from '../../actions/transport.ts';
import { followDrag } from '../../controls/drag.ts';
import { useCanvas } from '../../drawing/use-canvas.ts';
import { formatTime } from '../../format.ts';
import { programmeLengthS, usePlan } from '../../store/plan.ts';
import { position } from '../../store/position.ts';
import { useProject } from '../../store/project.ts';
import { useShownClock } from '../../store/timecode.ts';
import { visibleSpan } from '../../store/timeline.ts';
import { waveform } from '../../store/waveform.ts';
import { drawRegion, drawWaveform } from './draw-waveform.ts';
import { Playhead } from './Playhead.tsx';
import { onWheel, subscribeToSpan, timeAt } from './span-pointer.ts';

const EDGE_REACH_PX = 6;

/** If the pointer is on one end of the region: the other end. */
function oppositeEnd({ currentTarget, clientX }: PointerEvent, region: Region | null): number | null {
  if (!region) return null;
  const reachS = (EDGE_REACH_PX / currentTarget.clientWidth) * visibleSpan().lengthS;
  const timeS = timeAt(currentTarget, clientX);
  if (Math.abs(timeS - region.startS) <= reachS) return region.endS;
  return Math.abs(timeS - region.endS) <= reachS ? region.startS : null;
}

/** Outside React, since the position moves 30 times a second. */
function followPosition(strip: HTMLElement | null): (() => void) | undefined {
  if (!strip) return undefined;
  const announce = (): void => {
    const nowS = Math.floor(position.getState());
    if (strip.ariaValueNow === String(nowS) && strip.ariaValueText) return;
    strip.ariaValueNow = String(nowS);
    strip.ariaValueText = formatTime(nowS);
  };
  announce();
  const stop = position.subscribe(announce);
  strip.addEventListener('wheel', onWheel, { passive: false });
  return () => {
    stop();
    strip.removeEventListener('wheel', onWheel);
  };
}

export function WaveformStrip({ info }: { info: SourceInfo }): ReactElement {
  const region = useProject((project) => project.region);
  const loop = useProject((project) => project.loop);
  const clock = useShownClock();
  const { ref, redraw } = useCanvas((surface) => {
    drawWaveform(surface, waveform.getState(), info.sampleRate, visibleSpan(), clock, usePlan.getState().stemStartS);
    if (region) drawRegion(surface, region, visibleSpan(), loop);
  });
  useEffect(() => subscribeToSpan(redraw), [redraw]);

  const onPointerDown = (press: PointerEvent): void => {
    const strip = press.currentTarget;
    const pressedS = timeAt(strip, press.clientX);
    const anchorS = oppositeEnd(press, region) ?? pressedS;
    followDrag(
      press,
      (event) => setRegion(anchorS, timeAt(strip, event.clientX)),
      (hasMoved) => hasMoved || seek(pressedS),
    );
  };

  return (
    <div
      ref={followPosition}
      className="waveform"
      role="slider"
      tabIndex={0}
      aria-label="Position"
      aria-valuemin={0}
      aria-valuemax={Math.ceil(programmeLengthS())}
      aria-valuenow={0}
      onPointerDown={onPointerDown}
      onPointerMove={(event): void => {
        event.currentTarget.dataset.edge = String(oppositeEnd(event, region) !== null);
      }}
      onDoubleClick={clearRegion}
    >
      <canvas ref={ref} />
      <Playhead />
    </div>
  );
}
