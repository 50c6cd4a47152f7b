import { expect, test } from 'vitest';
import { correlation, db, levelDb, nullDb, peak, power, totalPower } from '../../../support/measure.ts';
import { diffuseField, midSide, planeWave, together, xyPair } from '../../../support/microphones.ts';
import { render } from '../../../support/render.ts';
import { between, generate, pinkNoise, scaled } from '../../../support/signals.ts';

const source = pinkNoise(1, 0.5);
const decode = (input, keys = '', decoderKeys = '') =>
  render(input, [`mic-downmix:${keys}`, `cue-decode:${decoderKeys}`]);
const leadDb = (by, name) =>
  levelDb(by[name]) -
  Math.max(...Object.entries(by).flatMap(([other, channel]) => (other === name ? [] : levelDb(channel))));

test.for([
  ['xy', xyPair],
  ['ms', midSide],
  ['ambix', (scene) => scene],
])('from %s, sources at 0°, 30° and −110° lead in C, L and Rs by 12 dB, dry or in a room', async ([array, record]) => {
  for (const [azimuthDeg, name] of [
    [0, 'C'],
    [30, 'L'],
    [-110, 'Rs'],
  ]) {
    for (const roomRms of [0, 0.018]) {
      const scene = together(planeWave(source, azimuthDeg), diffuseField(2, 0.5, roomRms));
      const { by, layout } = await decode(record(scene), `array=${array}`);
      expect(leadDb(by, name), `${name} in a room of ${roomRms}`).toBeGreaterThan(12);
      expect([layout.name, peak(by.LFE)]).toEqual(['5.1', 0]);
    }
  }
});

test('a source between two speakers is panned to them by the tangent law, in phase', async () => {
  for (const [azimuthDeg, [first, firstDeg], [second, secondDeg]] of [
    [10, ['C', 0], ['L', 30]],
    [-20, ['R', -30], ['C', 0]],
    [60, ['L', 30], ['Ls', 110]],
  ]) {
    const { by } = await decode(planeWave(source, azimuthDeg), 'array=ambix');
    const tangent = (deg) => Math.tan((deg * Math.PI) / 180);
    const [a, b] = [first, second].map((name) => Math.sqrt(power(by[name])));
    const offsetDeg = (Math.atan(((b - a) / (a + b)) * tangent((secondDeg - firstDeg) / 2)) * 180) / Math.PI;
    expect(Math.abs((firstDeg + secondDeg) / 2 + offsetDeg - azimuthDeg)).toBeLessThan(3);
    expect(correlation(by[first], by[second])).toBeGreaterThan(0.99);
    expect(db(totalPower([by[first], by[second]]))).toBeCloseTo(levelDb(source), 0);
  }
});

test('a diffuse field fills the four corners evenly, with front and surround uncorrelated', async () => {
  const pair = xyPair(diffuseField(3, 2));
  const { by } = await decode(pair);
  const corners = ['L', 'R', 'Ls', 'Rs'].map((name) => levelDb(by[name]));
  expect(Math.max(...corners) - Math.min(...corners)).toBeLessThan(1.5);
  expect(Math.abs(db(totalPower(Object.values(by)) / totalPower(pair)))).toBeLessThan(1.5);
  expect(levelDb(by.C) - levelDb(by.L)).toBeLessThan(-9);
  expect(Math.abs(correlation(by.L, by.Ls))).toBeLessThan(0.25);
  const plain = await decode(pair, '', 'decorrelation=0');
  expect(correlation(plain.by.L, plain.by.Ls)).toBeGreaterThan(0.85);
});

test.for([-3.01, -9])('folding the decoded 5.1 down at %f dB returns the downmix', async (surroundDb) => {
  const pair = xyPair(together(planeWave(source, 50), diffuseField(4, 0.5, 0.05)));
  const stage = `mic-downmix:surroundDb=${surroundDb}`;
  const folded = await render(pair, [stage, 'cue-decode', `downmix:surroundDb=${surroundDb}`]);
  expect(nullDb(folded.channels, (await render(pair, stage)).channels)).toBeLessThan(-120);
});

test('the cues stay in step with the audio, also behind a stage with latency', async () => {
  const isFirst = (n) => Math.floor(n / 9600) % 2 === 0;
  const noise = pinkNoise(5, 0.8);
  const burst = (wanted) => generate(noise.length, (n) => (isFirst(n) === wanted && n % 9600 < 4800 ? noise[n] : 0));
  const pair = xyPair(together(planeWave(burst(true), 30), planeWave(burst(false), -110)));
  const direct = await decode(pair, 'smoothingMs=15');
  expect(levelDb(between(direct.by.Rs, 0.2, 0.3)) - levelDb(between(direct.by.L, 0.2, 0.3))).toBeGreaterThan(15);
  const delayed = await render(pair, ['downmix:mode=ltrt', 'mic-downmix:smoothingMs=15', 'cue-decode']);
  expect(nullDb(delayed.channels, direct.channels)).toBeLessThan(-120);
});

test('an attack in a diffuse field gets no echo from the decorrelator', async () => {
  const pair = xyPair(
    diffuseField(6, 0.5).map((axis) => axis.map((sample, n) => (n >= 9600 && n < 9840 ? sample : sample / 300))),
  );
  const { channels } = await decode(pair);
  const energyDb = (startS, endS) =>
    db(totalPower(channels.map((row) => between(row, startS, endS))) * (endS - startS));
  expect(energyDb(0.23, 0.3) - energyDb(0.195, 0.21)).toBeLessThan(-20);
});

test.for([
  [['cue-decode'], /has no cues; name their file/],
  [['mic-downmix', 'gain', 'cue-decode'], /straight before it/],
  [['mic-downmix:layout=5.0', 'cue-decode'], /needs the stereo/],
  [['mic-downmix:sectors=30:40/-30:40', 'cue-decode'], /no cues while its parameter sectors is set/],
  [['mic-downmix:model=quad', 'cue-decode'], /its parameter model/],
])('refuses %j', async ([stages, message]) => {
  await expect(render([source, scaled(source, 0.5)], stages)).rejects.toThrow(message);
});
