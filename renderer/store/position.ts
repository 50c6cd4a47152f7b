/** The playhead. Subscribe outside React: it moves 30 times a second. */
import { createStore } from 'zustand';
import { useEngine } from './engine.ts';
import { subscribeToMeters } from './meter-feed.ts';

export const position = createStore<number>(() => 0);

// Meter frames keep time with what is heard, so they lead while there are any.
subscribeToMeters((frame) => {
  if (frame.playing) position.setState(frame.positionS);
});
useEngine.subscribe((status, before) => {
  const hasMoved = status.positionS !== before.positionS || status.state !== before.state;
  if (hasMoved && status.state !== 'playing') position.setState(status.positionS);
});
