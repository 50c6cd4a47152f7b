/** The formulas of the upmix's kernels for cells (upmix-cells, -separation and -matrix-decode), in plain arithmetic. */
import { sum } from '../../../support/measure.ts';
import { covariance, principalAxis } from './scalar-bands.ts';

const PARTS = ['left', 'right', 'crossRe', 'crossIm'];
const eachPart = (valueFor) => Object.fromEntries(PARTS.map((part) => [part, valueFor(part)]));
const clamp = (value, low, high) => Math.max(low, Math.min(high, value));
const mean = (values) => sum(values) / values.length;

/** Both are exact at powers of two, and straight between them. */
function log2(ratio) {
  const whole = Math.floor(Math.log2(ratio + 1e-4));
  return whole + (ratio + 1e-4) / 2 ** whole - 1;
}
const exp2 = (x) => 2 ** Math.floor(x) * (1 + x - Math.floor(x));

export function cellCovariances(left, right, edges) {
  return edges.slice(1).map((end, cell) => {
    const sums = covariance(left, right, edges[cell], end);
    return eachPart((part) => sums[part] / (end - edges[cell]));
  });
}

/** Over three cells, weighted 1:2:1, and over time. `previous` is empty at first. */
export const averageCovariances = (now, previous, retention) =>
  now.map((own, cell) =>
    eachPart((part) => {
      const local = ((now[cell - 1]?.[part] ?? 0) + 2 * own[part] + (now[cell + 1]?.[part] ?? 0)) / 4;
      return retention * (previous[cell]?.[part] ?? 0) + (1 - retention) * local;
    }),
  );

const normalised = (average) => eachPart((part) => average[part] / (average.left + average.right));
const determinantOf = ({ left, right, crossRe, crossIm }) => left * right - crossRe ** 2 - crossIm ** 2;
/** The powers of L, R, L − R and L + R. */
const beams = ({ left, right, crossRe }) => [left, right, left + right - 2 * crossRe, left + right + 2 * crossRe];

/** The mean of five rows, `step` cells apart. The end cells repeat. */
const meanOfFive = (rows, step) =>
  rows.map((row, cell) =>
    row.map((_, index) => mean([-2, -1, 0, 1, 2].map((n) => rows[clamp(cell + n * step, 0, rows.length - 1)][index]))),
  );

/**
 * The network's inputs for each cell, but for its place. `bands` has the average covariance per bin of each cell's
 * band, and `previous` is this function's last result, or empty.
 */
export function features(now, averages, bands, previous, retention, overallCount) {
  const incoherence = averages.map((average) => log2(determinantOf(normalised(average))));
  const beamShares = now.map((own) => beams(normalised(own)).map(log2));
  const local = meanOfFive(
    beamShares.map((shares, cell) => [...shares.slice(0, 3), incoherence[cell]]),
    1,
  );
  const wide = meanOfFive(local, 5);
  const overall = [beamShares.map((shares) => shares[3]), incoherence].map((all) => mean(all.slice(0, overallCount)));
  return averages.map((average, cell) => {
    const total = average.left + average.right;
    const { angle, coherence } = principalAxis(bands[cell]);
    const [cos, sin] = [Math.cos(angle), Math.sin(angle)];
    const acrossAxis = sin ** 2 * average.left + cos ** 2 * average.right - 2 * sin * cos * average.crossRe;
    return [
      ...beams(now[cell]).map((power) => log2(power / total)),
      ...beams(normalised(average)).slice(0, 3).map(log2),
      incoherence[cell],
      ...local[cell].map((share, index) => retention * (previous[cell]?.[8 + index] ?? 0) + (1 - retention) * share),
      ...wide[cell],
      ...overall,
      log2(1 - coherence),
      log2(Math.min(4096, (bands[cell].left + bands[cell].right) / total)),
      log2((2 * acrossAxis) / total),
    ];
  });
}

/** Rectified linear layers, then a linear one. A unit's last weight is its bias. */
export const runNetwork = (layers, inputs) =>
  layers.reduce(
    (signals, layer, depth) =>
      layer
        .map((weights) => sum(weights.map((weight, index) => weight * (signals[index] ?? 1))) / 2048)
        .map((value) => (depth < layers.length - 1 ? Math.max(0, value) : value)),
    inputs,
  );

/** The centre's weights of L and R, and the ambience mask. */
export function separationGains(outputs, average, leastMask) {
  const [leftOdds, rightOdds, ambienceOdds] = outputs.map((output) => exp2(clamp(output, -24, 24)));
  const fitted = [leftOdds, rightOdds].map((odds) => odds / (1 + leftOdds + rightOdds));
  // One source alone: all of the weaker channel is shared.
  const { left, right, crossRe } = normalised(average);
  const shared = Math.max(0, crossRe);
  const [leftAlone, rightAlone] = [left, right].map((power) => Math.max(0, power - shared) + 1e-12);
  const exact = [rightAlone, leftAlone].map((power) => power / (leftAlone + rightAlone));
  const mixture = clamp(4000 * (left * right - shared ** 2) - 0.002, 0, 1);
  return [
    ...fitted.map((gain, input) => mixture * gain + (1 - mixture) * exact[input]),
    (ambienceOdds + leastMask) / (ambienceOdds + 1),
  ];
}

/** Each surround's gains in Lt and Rt. */
export const ENCODED = [
  [-Math.sqrt(3) / 2, 1 / 2],
  [-1 / 2, Math.sqrt(3) / 2],
];

/** Each surround's Wiener filter p·uᵀΣ⁻¹, where Σ models the two surrounds and unrelated sound in L and R. */
export function surroundGains(average) {
  const shares = normalised(average);
  const opposed = Math.max(0, -shares.crossRe - 0.35 * Math.sqrt(Math.max(0, determinantOf(shares))));
  const both = opposed / (Math.sqrt(3) / 4);
  const difference = clamp(2 * (shares.left - shares.right), -both, both);
  const powers = [(both + difference) / 2, (both - difference) / 2];
  const modelled = (row, column) => sum(ENCODED.map((u, side) => powers[side] * u[row] * u[column]));
  const left = Math.max(shares.left, modelled(0, 0)) + 1e-6;
  const right = Math.max(shares.right, modelled(1, 1)) + 1e-6;
  const cross = modelled(0, 1);
  return ENCODED.map((u, side) =>
    [u[0] * right - u[1] * cross, u[1] * left - u[0] * cross].map(
      (gain) => (powers[side] * gain) / (left * right - cross ** 2),
    ),
  );
}
