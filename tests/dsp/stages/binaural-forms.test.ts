/** The patent's own forms: a feedback path for each speaker (claim 1), and a centre with no direction (claim 13). */
import { describe, expect, test } from 'vitest';
import { createChain } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { clickOn, decayTimeS, earDifferences } from '../../support/heads.ts';
import { db, loudnessLufs, nullDb, peak, strayDb, totalPower } from '../../support/measure.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, minus, mix, pinkNoise, RATE, scaled, silence, sine } from '../../support/signals.ts';

const PER_SPEAKER = 'binaural:roomPaths=speakers';

async function viewOf(layout, stage) {
  const chain = await createChain(specsOf(stage), { sampleRate: RATE, layout: parseLayout(layout) });
  const view = chain.links[0].stage.inspect();
  chain.dispose();
  return view;
}

describe('one path for each speaker', () => {
  test("uses the speakers' HRTF pairs and no others", async () => {
    const { filterCount, roomDirections } = await viewOf('5.1', PER_SPEAKER);
    expect(filterCount).toBe((await viewOf('5.1', 'binaural:room=none')).filterCount);
    expect(roomDirections.map(({ azimuthDeg }) => Math.round(azimuthDeg))).toEqual([30, -30, 0, 110, -110]);
  });

  test.for(['yawDeg=0', 'yawDeg=100'])("a lone speaker's echoes come from where it stands, at %s", async (pose) => {
    const { channels } = await render(clickOn(0, 1, 0.3), `${PER_SPEAKER},${pose}`, { layout: 'S@60' });
    const direct = earDifferences(channels.map((ear) => between(ear, 0, 0.0055)));
    const tail = earDifferences(channels.map((ear) => between(ear, 0.03)));
    expect(Math.abs(direct.timeUs)).toBeGreaterThan(250);
    expect(Math.abs(tail.timeUs - direct.timeUs)).toBeLessThan(30);
  });

  test('the matrix spreads one input over all paths', async () => {
    const { channels } = await render(clickOn(0, 4, 0.4), PER_SPEAKER, { layout: 'A@90+B@-90+C@100+D@-100' });
    expect(earDifferences(channels.map((ear) => between(ear, 0, 0.0055))).levelDb).toBeGreaterThan(8);
    expect(Math.abs(earDifferences(channels.map((ear) => between(ear, 0.03))).levelDb)).toBeLessThan(3);
  });

  test.for([
    ['5.1', 0.3, 48000],
    ['5.0', 2, 44100],
    ['7.1.4', 1, 48000],
    ['2.0', 0.7, 96000],
    ['3.0', 0.5, 48000],
  ])('%s decays in %f s at %i Hz', async ([layout, rt60S, rate]) => {
    const input = clickOn(0, parseLayout(layout).speakers.length, rt60S, rate);
    const { channels } = await render(input, `${PER_SPEAKER},rt60LowS=${rt60S}`, { layout, rate });
    expect(Math.abs(decayTimeS(channels, 200, 800, rate) / rt60S - 1)).toBeLessThan(0.1);
  });

  test.for([1, 2, 5, 32])('keeps the loudness of %i channels, and the ratio of direct sound to room', async (count) => {
    const layout = Array.from({ length: count }, (_, at) => `S${at}@${(30 + 137 * at) % 360}`).join('+');
    const input = Array.from({ length: count }, (_, seed) => pinkNoise(seed, 1.2, 0.03));
    const heard = async (stage) => (await render(input, stage, { layout })).channels.map((ear) => between(ear, 0.4));
    const [dry, wet] = [await heard('binaural:room=none'), await heard(`${PER_SPEAKER},room=living,directToRoomDb=0`)];
    expect(Math.abs(loudnessLufs(wet) - loudnessLufs(dry))).toBeLessThan(1);
    const room = wet.map((ear, at) => minus(ear, scaled(dry[at], Math.SQRT1_2)));
    expect(Math.abs(loudnessLufs(room) - loudnessLufs(dry) + 3)).toBeLessThan(1);
  });

  test.for(['1.0', '3.0', '7.1'])('is stable on %s at the longest decay, and ends in zeros', async (layout) => {
    const input = clickOn(0, parseLayout(layout).speakers.length, 0.05, 8000);
    const longest = `${PER_SPEAKER},rt60LowS=5,rt60HighS=5,sizeM=40,directToRoomDb=-12`;
    const { channels } = await render(input, longest, { layout, rate: 8000, tail: true });
    const energy = (rows) => totalPower(rows) * rows[0].length;
    expect(Math.abs(db(energy(channels) / energy(input)))).toBeLessThan(6);
    expect(peak(channels[0].subarray(-4000))).toBeLessThan(1e-3);
    const short = await render(clickOn(0, input.length, 1), `${PER_SPEAKER},rt60LowS=0.1`, { layout });
    expect(peak(between(short.channels[0], 0.9))).toBe(0);
  });

  test('takes an edit without a click, at any block size', async () => {
    const input = [sine(700, 1), ...Array.from({ length: 4 }, () => silence(1))];
    const beforeBlock = (chain, frame) =>
      frame === 20480 && expect(chain.update(specsOf(`${PER_SPEAKER},sizeM=9`))).toBe(true);
    const output = await stream(input, PER_SPEAKER, { beforeBlock });
    expect(strayDb(between(output[0], 0.3, 0.9), 700)).toBeLessThan(-45);
    expect(nullDb(await stream(input, PER_SPEAKER, { beforeBlock, blockFrames: [1, 7, 1016] }), output)).toBeLessThan(
      -120,
    );
  });

  test('warns when the layout has too few speakers for a smooth room', async () => {
    expect((await render(clickOn(0, 2), PER_SPEAKER)).warnings.join()).toMatch(/echoes will flutter/);
    expect((await render(clickOn(0, 6), PER_SPEAKER)).warnings).toEqual([]);
  });
});

describe('a phantom centre', () => {
  test.for(['room=none', 'roomPaths=speakers', 'roomPaths=speakers,yawDeg=40'])(
    'with %s is four speakers, with half of the centre in L and in R',
    async (keys) => {
      const [l, r, c, ls, rs] = [0, 1, 2, 3, 4].map((seed) => pinkNoise(seed, 0.3));
      const half = scaled(c, 0.5);
      const five = await render([l, r, c, ls, rs], `binaural:centre=phantom,${keys}`, { layout: '5.0' });
      const four = await render([mix(l, half), mix(r, half), ls, rs], `binaural:${keys}`, { layout: 'L+R+Ls+Rs' });
      expect(nullDb(five.channels, four.channels)).toBeLessThan(-100);
    },
  );

  test('saves a direction, and goes to the nearest speakers', async () => {
    expect((await viewOf('5.1', `${PER_SPEAKER},centre=phantom`)).filterCount).toBe(4);
    const heard = async (input) =>
      (await render(input, 'binaural:room=none,centre=phantom', { layout: 'L+R+C+A@15+B@-15' })).channels;
    const [click, none] = clickOn(0, 2);
    const half = scaled(click, 0.5);
    const throughPair = await heard([none, none, none, half, half]);
    expect(nullDb(await heard([none, none, click, none, none]), throughPair)).toBeLessThan(-100);
  });
});

test('the pose turns through update(values) alone, as it does through the chain', async () => {
  const turn = (apply) =>
    stream([sine(500, 0.3)], 'binaural', { beforeBlock: (chain, at) => at === 1024 && apply(chain) });
  const alone = await turn(({ links: [{ stage, planned }] }) => stage.update({ ...planned.values, yawDeg: 70 }));
  expect(alone).toEqual(await turn((chain) => chain.update(specsOf('binaural:yawDeg=70'))));
  expect(nullDb(alone, await turn(() => {}))).toBeGreaterThan(-20);
});
