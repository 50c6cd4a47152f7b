import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { whyNotBuilt } from '../../../main/engine/devices/addon.ts';
import { deviceNamed } from '../../../main/engine/devices/choose.ts';
import { NULL_DEVICE } from '../../../main/engine/devices/null-device.ts';
import { describeSoundServer } from '../../../main/engine/devices/sound-server.ts';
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

test('a device is found by a part of its name, under WASAPI by choice, unless the part fits several', () => {
  const devices = [
    deviceOf('MME', 'Scarlett 18i20'),
    deviceOf('Windows WASAPI', 'Scarlett 18i20'),
    deviceOf('MME', 'HDMI'),
  ];
  const find = (typed) => deviceNamed({ devices, problem: null }, typed, 'outputs');
  expect(find('wasapi/scar')).toBe(devices[1]);
  for (const typed of ['scarlett', 'Scarlett 18i20']) expect(find(typed)).toBe(devices[1]);
  expect(find('MME/Scarlett 18i20')).toBe(devices[0]);
  expect(() => find('mme/')).toThrow(/fits several devices; choose from MME\/Scarlett 18i20, MME\/HDMI/);
  expect(() => find('HDIM')).toThrow(/Did you mean "HDMI"/);
});

test.for([
  ['one card', 'alsa_output.usb-Scarlett-00.analog-stereo', 'alsa_input.usb-Scarlett-00.multichannel-input', true],
  ['two cards', 'alsa_output.pci-0000_00_1f.3.hdmi-stereo', 'alsa_input.usb-Scarlett-00.analog-stereo', false],
  ['a null sink and a card', 'alsa_output.usb-Scarlett-00.analog-stereo', 'periphon.monitor', false],
  ['two null sinks', 'card', 'feed.monitor', true],
])("a sound server's input and output share a clock or not: %s", ([, sink, source, hasOneClock]) => {
  const row = (name) =>
    `0\t${name}\tmodule-${name.startsWith('alsa') ? 'alsa-card' : 'null-sink'}.c\ts16le 6ch 44100Hz\tIDLE\n`;
  expect(describeSoundServer(`Default Sink: ${sink}\nDefault Source: ${source}\n`, row(sink), row(source))).toEqual({
    output: { outputs: 6, sampleRate: 44100 },
    hasOneClock,
  });
});

test.for([
  ['linux', 'x64', '/home/me/My Audio/periphon', /path with a space/],
  ['linux', 'x64', '/home/me/periphon', /C\+\+ compiler/],
  ['darwin', 'arm64', '/Users/me/My Audio', /C\+\+ compiler/],
  ['win32', 'arm64', 'C:\\periphon', /on Arm/],
])('a missing addon on %s %s in %s is blamed on its cause', ([platform, arch, folder, cause]) => {
  expect(whyNotBuilt(platform, arch, folder)).toMatch(cause);
});
