import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { deviceNamed } from '../../../main/engine/devices/choose.ts';
import { NULL_DEVICE } from '../../../main/engine/devices/null-device.ts';
import { negotiate } from '../../../main/engine/devices/streams.ts';
import { defaultOutputs, layoutWithin } from '../../../main/plan/studio/route.ts';

const deviceOf = (hostApi, name) => ({ ...NULL_DEVICE, id: `${hostApi}/${name}`, hostApi, name, sampleRate: 44100 });

test.for([
  ['5.1', 'ALSA', 6, '1 2 5 6 3 4'],
  ['7.1', 'ALSA', 8, '1 2 5 6 3 4 7 8'],
  ['3.0', 'ALSA', 8, '1 2 5'],
  ['quad', 'ALSA', 8, '1 2 3 4'],
  ['5.1.2', 'ALSA', 16, '1 2 5 6 3 4 9 10'],
  ['5.1.2', 'ALSA', 8, '1 2 5 6 3 4 7 8'],
  ['7.1.4', 'ALSA', 16, '1 2 5 6 3 4 7 8 9 10 11 12'],
  ['5.1', 'Core Audio', 8, '1 2 3 4 5 6'],
  ['5.0', 'Windows WASAPI', 8, '1 2 3 5 6'],
  ['quad', 'MME', 4, '1 2 3 4'],
  ['5.1.4', 'Core Audio', 16, '1 2 3 4 5 6 7 8 9 10'],
  ['A@10+B@20+D@30', 'ALSA', 16, '1 2 3'],
])('%s on %s with %i outputs goes to %s', ([layout, hostApi, count, wanted]) => {
  expect(
    defaultOutputs(parseLayout(layout), hostApi, count)
      .map((output) => output + 1)
      .join(' '),
  ).toBe(wanted);
});

test('every speaker gets an output of its own that the device has', () => {
  const cases = [fc.constantFrom(...STANDARD_LAYOUTS), fc.constantFrom('ALSA', 'MME'), fc.nat(12)] as const;
  fc.assert(
    fc.property(...cases, (layout, hostApi, spare) => {
      const count = layout.speakers.length + spare;
      const outputs = defaultOutputs(layout, hostApi, count);
      return (
        new Set(outputs).size === layout.speakers.length && outputs.every((output) => output >= 0 && output < count)
      );
    }),
    { seed: 1, numRuns: 500 },
  );
});

test.for([
  ['7.1.4', 8, '7.1'],
  ['5.1.4', 8, '5.1'],
  ['9.1.6', 12, '7.1.4'],
  ['5.1', 4, 'quad'],
  ['7.1.4', 2, '2.0'],
  ['2.0', 1, '1.0'],
])('%s on %i outputs folds down to %s', ([layout, count, wanted]) => {
  expect(layoutWithin(parseLayout(layout), count).name).toBe(wanted);
});

test('a device that refuses a format gets another rate first, then fewer channels, then a reason', () => {
  const request = { device: deviceOf('ALSA', 'USB'), direction: 'outputs', channelCounts: [8, 2], sampleRate: 96000 };
  const formatWhen = (accepts) =>
    negotiate(request, (format) => {
      if (!accepts(format)) throw new Error('Format not supported: Invalid sample rate');
    }).format;
  expect(formatWhen(({ sampleRate }) => sampleRate < 50000)).toEqual({ sampleRate: 44100, channelCount: 8 });
  expect(formatWhen(({ channelCount }) => channelCount === 2)).toEqual({ sampleRate: 96000, channelCount: 2 });
  expect(() => formatWhen(() => false)).toThrow(/"USB" refuses 8 outputs at 96000 Hz.*\(Invalid sample rate\)/);
});

test('a device is found by a part of its name, unless that fits several', () => {
  const devices = [
    deviceOf('MME', 'Scarlett 18i20'),
    deviceOf('Windows WASAPI', 'Scarlett 18i20'),
    deviceOf('MME', 'HDMI'),
  ];
  const find = (typed) => deviceNamed({ devices, problem: null }, typed, 'outputs');
  expect(find('wasapi/scar')).toBe(devices[1]);
  expect(() => find('scarlett')).toThrow(/fits several devices; choose from MME\/Scarlett 18i20, Windows/);
  expect(() => find('HDIM')).toThrow(/Did you mean "HDMI"/);
});
