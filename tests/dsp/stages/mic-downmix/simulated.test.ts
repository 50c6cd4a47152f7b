/** The method on sound fields that follow its model. */
import { describe, expect, test } from 'vitest';
import { db, levelDb, nullDb, sum, totalPower } from '../../../support/measure.ts';
import { diffuseField, midSide, OMNI_SHARES, planeWave, together, xyPair } from '../../../support/microphones.ts';
import { render, stream } from '../../../support/render.ts';
import { between, pinkNoise, scaled, sine } from '../../../support/signals.ts';

const source = pinkNoise(1, 1);
const short = between(source, 0, 0.2);
const separationDb = ([left, right]) => levelDb(left) - levelDb(right);
const downmix = async (input, keys = '', options = {}) =>
  (await render(input, `mic-downmix:${keys}`, options)).channels;

async function viewOf(input, keys) {
  let view = null;
  await stream(input, `mic-downmix:${keys}`, {
    blockFrames: [input[0].length - 1],
    beforeBlock(chain) {
      view = chain.links[0].stage.inspect();
    },
  });
  return view;
}

/** The power-weighted mean over the bands. */
function meanOf(view, values) {
  const powers = view.levelsDb.map((level) => 10 ** (level / 10));
  return sum(values.map((value, band) => value * powers[band])) / sum(powers);
}

async function directionErrorDeg(input, keys, azimuthDeg) {
  const view = await viewOf(input, keys);
  return Math.abs(
    meanOf(
      view,
      view.azimuthsDeg.map((found) => ((found - azimuthDeg + 540) % 360) - 180),
    ),
  );
}

describe.for(['auto', 'single'])('cardioids at 90° with filter=%s', (filter) => {
  test('separate a dry source at 30° by 25 dB, from a raw 3.9', async () => {
    for (const signal of [source, sine(440, 1)]) {
      const pair = xyPair(planeWave(signal, 30));
      expect(separationDb(pair)).toBeCloseTo(3.9, 1);
      expect(separationDb(await downmix(pair, `filter=${filter}`))).toBeGreaterThan(25);
    }
  });

  test('still separate it by 15 dB with diffuse sound 15 dB below it in the microphones', async () => {
    const [dry, diffuse] = [xyPair(planeWave(source, -30)), diffuseField(2, 1)];
    const gain = Math.sqrt(totalPower(dry) / totalPower(xyPair(diffuse)) / 10 ** 1.5);
    const pair = xyPair(
      together(
        planeWave(source, -30),
        diffuse.map((axis) => scaled(axis, gain)),
      ),
    );
    expect(separationDb(await downmix(pair, `filter=${filter}`))).toBeLessThan(-15);
  });

  test('and a tone too, which masks none of a room that is 15 dB below it in each microphone', async () => {
    const tone = sine(700, 1, 0.1 * Math.SQRT2);
    const pair = xyPair(together(planeWave(tone, 30), diffuseField(2, 1, 0.1 * Math.sqrt(3 / 10 ** 1.5))));
    expect(separationDb(await downmix(pair, `filter=${filter}`))).toBeGreaterThan(15);
  });

  test('leave a centre source as it is, and balanced in a room', async () => {
    const pair = xyPair(planeWave(source, 0));
    expect(nullDb(await downmix(pair, `filter=${filter}`), pair)).toBeLessThan(-100);
    const inRoom = xyPair(together(planeWave(source, 0), diffuseField(3, 1, 0.02)));
    expect(Math.abs(separationDb(await downmix(inRoom, `filter=${filter}`)))).toBeLessThan(0.2);
  });
});

test.for(Object.entries(OMNI_SHARES))(
  'a diffuse field in a %s pair stays balanced and near its level',
  async ([pattern, share]) => {
    const pair = xyPair(diffuseField(4, 2), share);
    const output = await downmix(pair, `pattern=${pattern}`);
    expect(Math.abs(separationDb(output))).toBeLessThan(0.5);
    expect(Math.abs(db(totalPower(output) / totalPower(pair)))).toBeLessThan(3);
  },
);

test.for([8000, 44100, 96000])('separates as well at %i Hz', async (rate) => {
  const scene = together(planeWave(pinkNoise(1, 0.5, 0.1, rate), 30), diffuseField(2, 0.5, 0.018, rate));
  expect(separationDb(await downmix(xyPair(scene), '', { rate }))).toBeGreaterThan(25);
});

describe('the direction', () => {
  const room = diffuseField(5, 0.2, 0.01);

  test.for(Object.entries(OMNI_SHARES))('is within 3° across the front for %s', async ([pattern, share]) => {
    for (const [azimuthDeg, angleDeg] of [
      [-80, 90],
      [-45, 60],
      [-20, 135],
      [0, 90],
      [10, 110],
      [30, 90],
      [60, 90],
    ]) {
      const scene = together(planeWave(short, azimuthDeg), room);
      const keys = `pattern=${pattern},angleDeg=${angleDeg}`;
      expect(await directionErrorDeg(xyPair(scene, share, angleDeg), keys, azimuthDeg)).toBeLessThan(3);
      expect(await directionErrorDeg(midSide(scene, share), `${keys},array=ms`, azimuthDeg)).toBeLessThan(3);
    }
  });

  test('is within 3° for a pattern between the named ones, and for a louder side microphone', async () => {
    const scene = planeWave(short, 40);
    expect(await directionErrorDeg(xyPair(scene, 0.65, 120), 'omniShare=0.65,angleDeg=120', 40)).toBeLessThan(3);
    const [mid, side] = midSide(scene);
    expect(await directionErrorDeg([mid, scaled(side, 2)], 'array=ms,sideDb=6', 40)).toBeLessThan(3);
  });

  test('is within 3° around the circle for AmbiX, above the horizon too', async () => {
    for (let azimuthDeg = -180; azimuthDeg < 180; azimuthDeg += 40) {
      const scene = together(planeWave(short, azimuthDeg, azimuthDeg > 0 ? 35 : 0), room);
      expect(await directionErrorDeg(scene, 'array=ambix', azimuthDeg)).toBeLessThan(3);
    }
  });
});

test('the view tells dry from diffuse, gives true levels, and knows how far the array reaches', async () => {
  const dry = await viewOf(xyPair(planeWave(source, 0)), '');
  expect(Math.max(...dry.diffuseness)).toBeLessThan(0.01);
  expect(dry.reachDeg).toBeCloseTo(135, 1);
  expect(db(sum(dry.levelsDb.map((level) => 10 ** (level / 10))))).toBeCloseTo(-21.4, 0);
  for (const [input, keys] of [
    [xyPair(diffuseField(6, 1)), ''],
    [diffuseField(6, 1), 'array=ambix'],
  ]) {
    const view = await viewOf(input, keys);
    expect(meanOf(view, view.diffuseness)).toBeGreaterThan(0.7);
  }
});

test('a source is equally loud wherever it stands, unless a gain for its direction says otherwise', async () => {
  const levelAt = async (azimuthDeg, keys = '') =>
    db(totalPower(await downmix(xyPair(planeWave(short, azimuthDeg)), `layout=5.0,${keys}`)));
  const ahead = await levelAt(0);
  for (const azimuthDeg of [20, -60, 95]) expect(await levelAt(azimuthDeg)).toBeCloseTo(ahead, 1);
  const keys = 'directionGainsDb=0:6/60:-12/-60:0';
  for (const [azimuthDeg, gainDb] of [
    [0, 6],
    [30, -3],
    [60, -12],
    [-60, 0],
  ]) {
    expect((await levelAt(azimuthDeg, keys)) - ahead).toBeCloseTo(gainDb, 1);
  }
});

describe('the general case', () => {
  test('pans AmbiX to any modelled layout', async () => {
    for (const [name, azimuthDeg] of [
      ['Lb', 135],
      ['Rs', -90],
      ['C', 0],
    ]) {
      const { by, channels } = await render(
        planeWave(short, azimuthDeg),
        'mic-downmix:array=ambix,model=7.1,layout=7.1',
      );
      expect(nullDb([by[name]], [short])).toBeLessThan(-60);
      expect(db(totalPower(channels))).toBeCloseTo(levelDb(short), 2);
    }
  });

  test('mixes the modelled speakers with any weights', async () => {
    const keys = 'array=ambix,model=quad,weights=0:0:1:0/0:0:-0.5:0/1:1:0:1';
    expect(
      nullDb(await downmix(planeWave(short, 135), keys), [short, scaled(short, -0.5), scaled(short, 0)]),
    ).toBeLessThan(-60);
  });

  test.for([
    ['xy', xyPair, 25],
    ['ms', midSide, 25],
    ['ambix', (scene) => scene, 25],
  ])('with %s, each sector keeps its source and holds back the others', async ([array, record, heldDb]) => {
    for (const [kept, azimuthDeg] of [50, 5, -45, 110].entries()) {
      const scene = together(planeWave(short, azimuthDeg), diffuseField(7, 0.2, 0.003));
      const { channels, layout } = await render(
        record(scene),
        `mic-downmix:array=${array},sectors=50:30/Host@0:30/-50:30`,
      );
      expect(layout.speakers.map(({ name }) => name)).toEqual(['S1', 'Host', 'S3']);
      for (const [output, channel] of channels.entries()) {
        if (output === kept) expect(Math.abs(levelDb(channel) - levelDb(short))).toBeLessThan(2);
        else expect(levelDb(short) - levelDb(channel)).toBeGreaterThan(heldDb);
      }
    }
  });

  test('two sources at once, in different bands, each reach their own sector', async () => {
    const [low, high] = [sine(300, 0.5), sine(3000, 0.5)];
    const scene = together(planeWave(low, 170), planeWave(high, -60));
    const output = await downmix(scene, 'array=ambix,sectors=-175:50/-60:50,outsideDb=-40');
    const middle = (rows) => rows.map((row) => between(row, 0.1, 0.4));
    expect(nullDb(middle(output), middle([low, high]))).toBeCloseTo(-40, 0);
  });
});
