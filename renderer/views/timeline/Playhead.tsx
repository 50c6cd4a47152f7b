import type { ReactElement } from 'react';
import { position } from '../../store/position.ts';
import { visibleSpan } from '../../store/timeline.ts';
import { subscribeToSpan } from './span-pointer.ts';

/** Moves the playhead by a transform alone, so that playing never redraws what is under it. */
function followPosition(playhead: HTMLElement | null): (() => void) | undefined {
  if (!playhead) return undefined;
  const place = (): void => {
    const { startS, lengthS } = visibleSpan();
    playhead.style.transform = `translateX(${(100 * (position.getState() - startS)) / lengthS}%)`;
  };
  place();
  const stops = [position.subscribe(place), subscribeToSpan(place)];
  return () => {
    for (const stop of stops) stop();
  };
}

export function Playhead(): ReactElement {
  return <div ref={followPosition} className="playhead" />;
}
