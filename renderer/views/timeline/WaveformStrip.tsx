import { type PointerEvent, type ReactElement, useEffect } from 'react';
import type { Region } from '../../../main/api/schemas/common.ts';
import type { SourceInfo } from '../../../main/api/schemas/sources.ts';
import { clearRegion, seek, setRegion } from '../../actions/transport.ts';
import { followDrag } from '../../controls/drag.ts';
import { useCanvas } from '../../drawing/use-canvas.ts';
import { formatTime } from '../../format.ts';
import { position } from '../../store/position.ts';
import { useProject } from '../../store/project.ts';
import { durationOf } from '../../store/source-info.ts';
import { useShownClock } from '../../store/timecode.ts';
import { showSpan, visibleSpan, zoomedSpan, zoomTimeline } from '../../store/timeline.ts';
import { waveform } from '../../store/waveform.ts';
import { drawRegion, drawWaveform } from './draw-waveform.ts';

const EDGE_REACH_PX = 6;
const WHEEL_PX_PER_DOUBLING = 240;

function timeAt(strip: Element, clientX: number): number {
  const { left, width } = strip.getBoundingClientRect();
  const { startS, lengthS } = visibleSpan();
  return startS + ((clientX - left) / width) * lengthS;
}

/** If the pointer is on one end of the region: the other end. */
function oppositeEnd({ currentTarget, clientX }: PointerEvent, region: Region | null): number | null {
  if (!region) return null;
  const reachS = (EDGE_REACH_PX / currentTarget.clientWidth) * visibleSpan().lengthS;
  const timeS = timeAt(currentTarget, clientX);
  if (Math.abs(timeS - region.startS) <= reachS) return region.endS;
  return Math.abs(timeS - region.endS) <= reachS ? region.startS : null;
}

function onWheel(this: HTMLElement, event: WheelEvent): void {
  event.preventDefault();
  const { startS, lengthS } = visibleSpan();
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    showSpan(startS + ((event.deltaX || event.deltaY) / this.clientWidth) * lengthS, lengthS);
  } else zoomTimeline(2 ** (event.deltaY / WHEEL_PX_PER_DOUBLING), timeAt(this, event.clientX));
}

/** Moves the playhead by a transform alone, so that playing never redraws the waveform. */
function followPosition(strip: HTMLElement | null): (() => void) | undefined {
  if (!strip) return undefined;
  const playhead = strip.lastElementChild as HTMLElement;
  const place = (): void => {
    const { startS, lengthS } = visibleSpan();
    const nowS = position.getState();
    playhead.style.transform = `translateX(${(100 * (nowS - startS)) / lengthS}%)`;
    if (strip.ariaValueNow === String(Math.floor(nowS))) return;
    strip.ariaValueNow = String(Math.floor(nowS));
    strip.ariaValueText = formatTime(Math.floor(nowS));
  };
  place();
  const stops = [position, zoomedSpan, waveform].map((store) => store.subscribe(place));
  strip.addEventListener('wheel', onWheel, { passive: false });
  return () => {
    for (const stop of stops) stop();
    strip.removeEventListener('wheel', onWheel);
  };
}

export function WaveformStrip({ info }: { info: SourceInfo }): ReactElement {
  const region = useProject((project) => project.region);
  const loop = useProject((project) => project.loop);
  const clock = useShownClock();
  const { ref, redraw } = useCanvas((surface) => {
    drawWaveform(surface, waveform.getState(), info.sampleRate, visibleSpan(), clock);
    if (region) drawRegion(surface, region, visibleSpan(), loop);
  });
  useEffect(() => waveform.subscribe(redraw), [redraw]);
  useEffect(() => zoomedSpan.subscribe(redraw), [redraw]);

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
      aria-valuemax={Math.ceil(durationOf(info))}
      aria-valuenow={0}
      onPointerDown={onPointerDown}
      onPointerMove={(event): void => {
        event.currentTarget.dataset.edge = String(oppositeEnd(event, region) !== null);
      }}
      onDoubleClick={clearRegion}
    >
      <canvas ref={ref} />
      <div className="playhead" />
    </div>
  );
}
