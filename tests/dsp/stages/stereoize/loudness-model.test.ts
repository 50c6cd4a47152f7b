import { expect, test } from 'vitest';
import {
  computeExcitation,
  designEarModel,
  FULL_SCALE_DB_SPL,
  partialLoudness,
} from '../../../../dsp/stages/stereoize/loudness-model.ts';
import { resolutionAt } from '../../../../dsp/stages/stereoize/resolution.ts';
import { sum } from '../../../support/measure.ts';

function modelAt(rate) {
  const resolution = resolutionAt(rate);
  const ear = designEarModel(resolution);
  const row = () => new Float64Array(resolution.bandsHz.length);
  /** `levelDbSpl` in all, spread evenly over the bins from `lowHz` to `highHz`. */
  const sound = (levelDbSpl, lowHz, highHz = lowHz) => {
    const [first, last] = [lowHz, highHz].map((hz) => Math.round(hz / resolution.binHz));
    const powers = row();
    for (let bin = first; bin <= last; bin++) {
      powers[resolution.edges.findIndex((edge) => edge > bin) - 1] +=
        10 ** ((levelDbSpl - FULL_SCALE_DB_SPL) / 10) / (last - first + 1);
    }
    return powers;
  };
  const sones = (signal, masker = null) => {
    const [own, other, result] = [row(), row(), row()];
    computeExcitation(ear, signal, masker ?? row(), own, other);
    partialLoudness(ear, own, masker && other, result);
    return sum(result);
  };
  return { sound, sones };
}

test.for([16000, 44100, 48000, 96000])('doubles for 10 dB more at 1 kHz, from one sone at 40 dB (%i Hz)', (rate) => {
  const { sound, sones } = modelAt(rate);
  expect(Math.abs(sones(sound(40, 1000)) - 1)).toBeLessThan(0.15);
  for (let level = 40; level <= 75; level += 2.5) {
    expect(Math.abs(sones(sound(level + 10, 1000)) / sones(sound(level, 1000)) / 2 - 1)).toBeLessThan(0.15);
  }
});

const { sound, sones } = modelAt(48000);

test('hears bass less, wide sounds more, and nothing far below the threshold', () => {
  expect(sones(sound(50, 60))).toBeLessThan(0.3 * sones(sound(50, 1000)));
  expect(sones(sound(60, 200, 8000))).toBeGreaterThan(2.5 * sones(sound(60, 1000)));
  expect(sones(sound(-10, 1000))).toBeLessThan(0.001);
});

test('masks a tone with noise, and lets it recover once it is well above', () => {
  const noise = sound(70, 100, 8000);
  const heardShare = (level) => sones(sound(level, 1000), noise) / sones(sound(level, 1000));
  expect(heardShare(40)).toBeLessThan(0.01);
  expect(heardShare(60)).toBeGreaterThan(0.05);
  expect(heardShare(60)).toBeLessThan(0.6);
  expect(heardShare(90)).toBeGreaterThan(0.7);
  expect(sones(sound(60, 1000), sound(-100, 1000))).toBeCloseTo(sones(sound(60, 1000)), 3);
});

test('masks upwards more than downwards', () => {
  const masker = sound(85, 1000);
  const heardShare = (hz) => sones(sound(50, hz), masker) / sones(sound(50, hz));
  expect(heardShare(1600)).toBeLessThan(0.5 * heardShare(500));
});
