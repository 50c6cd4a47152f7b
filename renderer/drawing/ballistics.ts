/** How measured values move on the screen. Every step takes its own length, so late frames change nothing. */
import { retentionPerStep } from '../../dsp/core/units.ts';

/** Moves each value towards its target, quickly upwards and slowly downwards. A list of another length starts afresh. */
export function follow(
  values: readonly number[],
  targets: readonly number[],
  stepS: number,
  riseHalfLifeS: number,
  fallHalfLifeS = riseHalfLifeS,
): number[] {
  if (values.length !== targets.length) return [...targets];
  const [rise, fall] = [retentionPerStep(stepS, riseHalfLifeS), retentionPerStep(stepS, fallHalfLifeS)];
  return targets.map((target, index) => target + (values[index] - target) * (target > values[index] ? rise : fall));
}
