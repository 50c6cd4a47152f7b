/** What the waveform, the markers and the lanes share: the time under the pointer, and zooming by the wheel. */
import { useSyncExternalStore } from 'react';
import { useMix } from '../../store/plan.ts';
import { useInspections } from '../../store/source-info.ts';
import { type Span, showSpan, visibleSpan, zoomedSpan, zoomTimeline } from '../../store/timeline.ts';
import { waveform } from '../../store/waveform.ts';

const WHEEL_PX_PER_DOUBLING = 240;

export function timeAt(strip: Element, clientX: number): number {
  const { left, width } = strip.getBoundingClientRect();
  const { startS, lengthS } = visibleSpan();
  return startS + ((clientX - left) / width) * lengthS;
}

export function onWheel(this: HTMLElement, event: WheelEvent): void {
  event.preventDefault();
  const { startS, lengthS } = visibleSpan();
  if (event.shiftKey || Math.abs(event.deltaX) > Math.abs(event.deltaY)) {
    showSpan(startS + ((event.deltaX || event.deltaY) / this.clientWidth) * lengthS, lengthS);
  } else zoomTimeline(2 ** (event.deltaY / WHEEL_PX_PER_DOUBLING), timeAt(this, event.clientX));
}

export function subscribeToSpan(listener: () => void): () => void {
  const stops = [zoomedSpan, waveform, useMix, useInspections].map((store) => store.subscribe(listener));
  return () => {
    for (const stop of stops) stop();
  };
}

export function useVisibleSpan(): Span {
  return {
    startS: useSyncExternalStore(subscribeToSpan, () => visibleSpan().startS),
    lengthS: useSyncExternalStore(subscribeToSpan, () => visibleSpan().lengthS),
  };
}
