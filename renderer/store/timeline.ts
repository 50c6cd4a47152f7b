/** The stretch of the active file, or of the mix, that the timeline shows. Subscribe outside React. */

import { createStore } from 'zustand';
import { clamp } from '../../dsp/core/units.ts';
import { programmeLengthS, useMix } from './plan.ts';
import { position } from './position.ts';
import { activeInfo } from './source-info.ts';
import { waveform } from './waveform.ts';

export interface Span {
  readonly startS: number;
  readonly lengthS: number;
}

const SHORTEST_SPAN_S = 0.5;
/** After turning the page, the playhead is this far in. */
const PAGE_MARGIN = 0.05;

/** `null` shows the whole file. */
export const zoomedSpan = createStore<Span | null>(() => null);

/** What has been scanned stands in for a length that the file does not state. */
function wholeLengthS(): number {
  const info = activeInfo();
  const { peaks, framesPerColumn } = waveform.getState();
  return programmeLengthS() || (peaks.length * framesPerColumn) / (info?.sampleRate ?? 1) || 1;
}

export const visibleSpan = (): Span => zoomedSpan.getState() ?? { startS: 0, lengthS: wholeLengthS() };

export function showSpan(startS: number, lengthS: number): void {
  const slackS = wholeLengthS() - lengthS;
  zoomedSpan.setState(slackS > 0 ? { startS: clamp(startS, 0, slackS), lengthS } : null, true);
}

/** Multiplies the visible length, keeping `aroundS` in its place. */
export function zoomTimeline(factor: number, aroundS: number = position.getState()): void {
  const { startS, lengthS } = visibleSpan();
  const newLengthS = Math.max(SHORTEST_SPAN_S, lengthS * factor);
  showSpan(aroundS - clamp((aroundS - startS) / lengthS, 0, 1) * newLengthS, newLengthS);
}

// The stems of a mix share one timeline.
waveform.subscribe(
  ({ source }, before) => source !== before.source && !useMix.getState().mix && zoomedSpan.setState(null, true),
);

// The view follows a playhead that leaves it, but lets the user look elsewhere.
position.subscribe((nowS, beforeS) => {
  const span = zoomedSpan.getState();
  if (!span) return;
  const isVisible = (timeS: number): boolean => timeS >= span.startS && timeS <= span.startS + span.lengthS;
  if (isVisible(beforeS) && !isVisible(nowS)) showSpan(nowS - PAGE_MARGIN * span.lengthS, span.lengthS);
});
