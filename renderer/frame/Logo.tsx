import type { ReactElement } from 'react';

const ARCS = [
  { group: 'front', startDeg: -140, lengthDeg: 100 },
  { group: 'surround', startDeg: -10, lengthDeg: 85 },
  { group: 'surround', startDeg: 105, lengthDeg: 85 },
];

/** A listener inside the ring of speakers. */
export function Logo({ size }: { size: number }): ReactElement {
  return (
    <svg width={size} height={size} viewBox="-12 -12 24 24" fill="none" aria-hidden="true">
      {ARCS.map(({ group, startDeg, lengthDeg }) => (
        <circle
          key={startDeg}
          r="10"
          pathLength={360}
          stroke={`var(--${group})`}
          strokeWidth="2.5"
          strokeLinecap="round"
          strokeDasharray={`${lengthDeg} 360`}
          transform={`rotate(${startDeg})`}
        />
      ))}
      <circle r="3.5" fill="var(--text)" />
    </svg>
  );
}
