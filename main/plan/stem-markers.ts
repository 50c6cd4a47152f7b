/** The markers that a mix takes over from its stems. The window shows them, and an export writes them. */
import type { SourceMarker } from '../api/schemas/sources.ts';

export interface MarkedStem {
  readonly startS: number;
  /** On the stem's own time. */
  readonly markers: readonly SourceMarker[];
}

/** On the mix's time. A workstation writes its markers into every stem, so each counts once. */
export function markersOfStems(stems: readonly MarkedStem[]): SourceMarker[] {
  const moved = stems.flatMap(({ startS, markers }) => markers.map((one) => ({ ...one, timeS: startS + one.timeS })));
  return [...new Map(moved.map((marker) => [`${marker.timeS.toFixed(3)} ${marker.name}`, marker])).values()];
}
