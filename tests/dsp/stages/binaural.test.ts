import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { createChain } from '../../../dsp/core/chain.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { clickOn, earDifferences, lateralOf, readSofa } from '../../support/heads.ts';
import {
  bandEnergy,
  db,
  levelDb,
  loudnessLufs,
  nullDb,
  peak,
  spectrum,
  strayDb,
  thirdOctaves,
  totalPower,
} from '../../support/measure.ts';
import { KEMAR, need, SAMPLES } from '../../support/parts.ts';
import { render, specsOf, stream } from '../../support/render.ts';
import { between, generate, mix, pinkNoise, RATE, silence, sine } from '../../support/signals.ts';

const DRY = 'binaural:room=none,eq=none';
const SLOT_S = 0.04;
const SAMPLE_HEADS = ['listen-1002-48k', 'fabian-two-planes-44k', 'hutubs-smoothed-44k', 'pulse-48k'];
const samplePath = (name) => join(SAMPLES, 'sofa', `${name}.sofa`);

/** Both ears' response to each speaker, from one render that clicks through them. */
async function responses(layout, stage, rate = RATE) {
  const count = parseLayout(layout).speakers.length;
  const input = Array.from({ length: count }, (_, channel) =>
    generate(SLOT_S * count * rate, (n) => Number(n === Math.round((SLOT_S * channel + 0.002) * rate))),
  );
  const { channels } = await render(input, stage, { layout, rate });
  return input.map((_, slot) => channels.map((ear) => between(ear, SLOT_S * slot, SLOT_S * (slot + 1), rate)));
}

async function expectOwnPairs(path, stage, rate) {
  const file = readSofa(path);
  const isSpeaker = ([azimuthDeg, elevationDeg]) =>
    [0, 30].includes(Math.round(elevationDeg)) && [0, 30, 90, 110, 135, 250, 330].includes(azimuthDeg);
  const stride = Math.ceil(file.positions.length / 8);
  const chosen = [...file.positions.keys()].filter((at) => at % stride === 0 || isSpeaker(file.positions[at]));
  const layout = chosen.map((at) => `S${at}@${file.positions[at][0].toFixed(6)}/${file.positions[at][1].toFixed(6)}`);
  for (const [slot, pair] of (await responses(layout.join('+'), stage, rate)).entries()) {
    const [ours, theirs] = [earDifferences(pair, rate), earDifferences(file.pairs[chosen[slot]], file.rate)];
    expect(Math.abs(ours.timeUs - theirs.timeUs), layout[slot]).toBeLessThan(15);
    expect(Math.abs(ours.levelDb - theirs.levelDb), layout[slot]).toBeLessThan(0.5);
  }
}

describe("each speaker has the file's own time and level difference", () => {
  test.for([44100, 48000, 96000])('with the default head at %i Hz', async (rate, context) => {
    need(context, 'kemar');
    await expectOwnPairs(KEMAR, DRY, rate);
  });

  test.for(SAMPLE_HEADS)('with %s', async (name, context) => {
    need(context, 'samples');
    await expectOwnPairs(samplePath(name), `${DRY},hrtf=${samplePath(name)}`, RATE);
  });
});

describe('the pose', () => {
  test.for([
    ['yawDeg=30', 'L', 'C'],
    ['yawDeg=-90', 'S@-30', 'S@60'],
    ['pitchDeg=30', 'S@0/30', 'C'],
    ['rollDeg=30', 'S@90/30', 'S@90'],
    ['yawDeg=45,pitchDeg=30', 'S@45/30', 'C'],
  ])('%s puts %s where %s was', async ([pose, speaker, seenAt]) => {
    const [turned] = await responses(speaker, `${DRY},${pose}`);
    const [still] = await responses(seenAt, DRY);
    const gain = Math.sqrt(totalPower(still) / totalPower(turned));
    expect(
      nullDb(
        turned.map((ear) => ear.map((sample) => sample * gain)),
        still,
      ),
    ).toBeLessThan(-90);
  });

  test.for([
    [1000, 128, 'studio'],
    [1000, 1600, 'none'],
    [12000, 128, 'none'],
    [12000, 1600, 'none'],
  ])('a %i Hz tone stays clean at 180°/s, with a pose every %i frames (room %s)', async ([hz, frames, room]) => {
    const at = (frame) => [{ type: 'binaural', params: { room, yawDeg: (((180 * frame) / RATE) % 360) - 180 } }];
    const beforeBlock = (chain, frame) => expect(chain.update(at(frame))).toBe(true);
    const ears = await stream([sine(hz, 2.4)], at(0), { blockFrames: [frames], beforeBlock });
    for (const ear of ears) expect(strayDb(between(ear, 0.4), hz)).toBeLessThan(-60);
    // Half a second in, the speaker is on the left; a second later, on the right.
    const balanceDb = (timeS) =>
      levelDb(between(ears[0], timeS, timeS + 0.1)) - levelDb(between(ears[1], timeS, timeS + 0.1));
    expect(balanceDb(0.5) - balanceDb(1.5)).toBeGreaterThan(4);
  });

  test('a jump makes no click, and ends exactly where a still head would be', async () => {
    const turned = 'binaural:room=none,yawDeg=150,pitchDeg=-40,rollDeg=20';
    const beforeBlock = (chain, frame) => frame === 512 * 40 && chain.update(specsOf(turned));
    const ears = await stream([sine(1000, 1)], 'binaural:room=none', { beforeBlock });
    for (const ear of ears) expect(strayDb(between(ear, 0.05), 1000)).toBeLessThan(-60);
    const end = (channels) => channels.map((ear) => between(ear, 0.85));
    expect(nullDb(end(ears), end(await stream([sine(1000, 1)], turned)))).toBeLessThan(-120);
  });
});

test('LFE is the same in both ears and in every pose, at the level of a speaker and in phase with it', async () => {
  const tone = sine(50, 0.4);
  const on = (...channels) => Array.from({ length: 6 }, (_, at) => (channels.includes(at) ? tone : silence(0.4)));
  const heardDb = async (input, keys) =>
    levelDb(between((await render(input, `binaural:${keys}`)).channels[0], 0.1, 0.3));
  const { channels } = await render(on(3), 'binaural');
  expect(channels[0]).toEqual(channels[1]);
  expect((await render(on(3), 'binaural:yawDeg=77,pitchDeg=20,rollDeg=-45')).channels).toEqual(channels);
  const centreDb = await heardDb(on(2), 'room=none');
  expect(await heardDb(on(3), 'room=none')).toBeCloseTo(centreDb, 0);
  expect(await heardDb(on(2, 3), 'room=none')).toBeCloseTo(centreDb + 6, 0);
  expect(await heardDb(on(3), 'room=none,lfeDb=10')).toBeCloseTo(centreDb + 10, 0);
});

test.for([
  ...STANDARD_LAYOUTS.map(({ name }) => name),
  'LFE',
  'Top+Low@10/-90+A@-100/-60+B@-100/-60+Far@170/0/50+Near@5/0/0.05',
])('every channel of %s is heard, on its own side', async (layout) => {
  const { speakers } = parseLayout(layout);
  const input = speakers.map((_, channel) =>
    generate(0.2 * RATE * speakers.length, (n) => Number(n === 0.2 * RATE * channel)),
  );
  const { channels } = await render(input, 'binaural:room=none', { layout });
  for (const [slot, { name, azimuthDeg, elevationDeg, distanceM }] of speakers.entries()) {
    const pair = channels.map((ear) => between(ear, 0.2 * slot, 0.2 * (slot + 1)));
    expect(db(totalPower(pair) * pair[0].length), name).toBeGreaterThan(layout.includes('Far') ? -26 : -7);
    const lateral = lateralOf(azimuthDeg, elevationDeg);
    if (Math.abs(lateral) < 0.3 || distanceM) continue;
    expect((levelDb(pair[0]) - levelDb(pair[1])) * Math.sign(lateral), name).toBeGreaterThan(3);
  }
});

test.for(['binaural', 'binaural:room=hall', DRY])('%s has the same level at 44.1, 48 and 96 kHz', async (stage) => {
  const levels = [];
  for (const rate of [44100, 48000, 96000]) {
    const { channels } = await render(clickOn(0, 2, 0.7, rate), stage, { rate });
    expect(channels[0]).toHaveLength(Math.round(0.7 * rate));
    const bins = channels.map((ear) => spectrum(ear, { rate }));
    const meanPower = ([lowHz, highHz]) =>
      bins.map((ear) => (bandEnergy(ear, lowHz, highHz) * ear.binHz) / (highHz - lowHz));
    levels.push(
      [
        [100, 1000],
        [1000, 4000],
        [4000, 16000],
      ]
        .flatMap(meanPower)
        .map(db),
    );
  }
  for (const other of [levels[0], levels[2]]) {
    for (const [at, level] of other.entries()) expect(Math.abs(level - levels[1][at])).toBeLessThan(0.2);
  }
});

describe('pink noise keeps its loudness', () => {
  const noise = [0, 1, 2, 3, 4].map((seed) => pinkNoise(seed, 1.5));
  const spreadLu = async (input, keyLists) => {
    const loudnesses = [loudnessLufs(input.map((channel) => between(channel, 0.5)))];
    for (const keys of keyLists) {
      loudnesses.push(loudnessLufs((await render(input, `binaural:${keys}`)).channels.map((ear) => between(ear, 0.5))));
    }
    return Math.max(...loudnesses) - Math.min(...loudnesses);
  };

  test.for([1, 2, 5])('in every room, on %i channels', async (count) => {
    const rooms = ['none', 'studio', 'living', 'cinema', 'hall'].map((room) => `room=${room}`);
    const edits = ['directToRoomDb=-12', 'roomDirections=3', 'rt60LowS=1,rt60HighS=0.1,sizeM=30'];
    expect(await spreadLu(noise.slice(0, count), [...rooms, ...edits])).toBeLessThan(1);
  });

  test('with every head', async (context) => {
    need(context, 'samples');
    const heads = SAMPLE_HEADS.flatMap((name) => ['diffuse', 'none'].map((eq) => `hrtf=${samplePath(name)},eq=${eq}`));
    expect(await spreadLu(noise.slice(0, 2), ['eq=none', ...heads])).toBeLessThan(1);
  });

  test('in the centre of stereo, also on a head with no time difference', async (context) => {
    need(context, 'samples');
    const heads = SAMPLE_HEADS.slice(2).map((name) => `hrtf=${samplePath(name)},room=none`);
    expect(await spreadLu([noise[0], noise[0]], ['room=none', ...heads])).toBeLessThan(1);
  });
});

test('the default head is flat over all directions, down to the lowest bass', async () => {
  const sphere = Array.from(
    { length: 32 },
    (_, at) => `S${at}@${(137.5 * at) % 360}/${(Math.asin((2 * at + 1) / 32 - 1) * 180) / Math.PI}`,
  );
  const bins = (await responses(sphere.join('+'), 'binaural:room=none'))
    .flat()
    .map((ear) => spectrum(ear, { minSize: 16384 }));
  const flat = spectrum(Float32Array.of(1), { minSize: 16384 });
  const levels = thirdOctaves(20, 16000).map((band) =>
    db(bins.reduce((total, ear) => total + bandEnergy(ear, ...band), 0) / 32 / bandEnergy(flat, ...band)),
  );
  expect(Math.max(...levels.map(Math.abs))).toBeLessThan(1.3);
});

test('a symmetric head facing front needs half the filters, and gives the sum of its speakers', async () => {
  const filterCount = async (stage) => {
    const chain = await createChain(specsOf(stage), { sampleRate: RATE, layout: parseLayout('7.1.4') });
    const view = chain.links[0].stage.inspect();
    chain.dispose();
    return view.filterCount;
  };
  expect(await filterCount('binaural')).toBe(11 + 16);
  expect(await filterCount('binaural:yawDeg=1')).toBe(2 * (11 + 16));

  // A speaker by itself has no mirror image, so it takes the plain form; the two are equally loud.
  const noise = [0, 1].map((seed) => pinkNoise(seed, 0.2));
  const [left, right] = await Promise.all(['Ls', 'Rs'].map((layout, at) => render([noise[at]], DRY, { layout })));
  const plain = [0, 1].map((ear) => mix(left.channels[ear], right.channels[ear]));
  expect(nullDb((await render(noise, DRY, { layout: 'Ls+Rs' })).channels, plain)).toBeLessThan(-100);
});

test('a further speaker is later and quieter, and a near one differs more between the ears', async () => {
  const [near, far] = await responses('A@0/0/2+B@0/0/4', 'binaural:room=none');
  const arrival = ([ear]) => ear.findIndex((sample) => Math.abs(sample) > 0.3 * peak(ear));
  expect(arrival(far) - arrival(near)).toBe(Math.round((2 / 343) * RATE));
  expect(db(totalPower(near) / totalPower(far))).toBeCloseTo(6, 0);

  const bassDifferenceDb = async (layout) => {
    const { channels } = await render([sine(100, 0.2)], 'binaural:room=none', { layout });
    return levelDb(between(channels[0], 0.1)) - levelDb(between(channels[1], 0.1));
  };
  const byDistanceDb = (distanceM) => 2 * db((distanceM + 0.0875) / (distanceM - 0.0875));
  const gainedDb = (await bassDifferenceDb('S@90/0/0.3')) - (await bassDifferenceDb('S@90'));
  expect(gainedDb).toBeCloseTo(byDistanceDb(0.3) - byDistanceDb(1.4), 0);
});

test('the output lines up with the input, and the very first sample keeps its attack', async () => {
  const click = (frame) => [generate(2000, (n) => Number(n === frame))];
  const [first, later] = await Promise.all(
    [0, 100].map((frame) => render(click(frame), 'binaural:room=none', { layout: 'S@90' })),
  );
  expect(totalPower(first.channels) / totalPower(later.channels)).toBeGreaterThan(0.999);
  expect(first.channels[0].findIndex((sample) => Math.abs(sample) > 0.3) / RATE).toBeLessThan(0.0005);
});
