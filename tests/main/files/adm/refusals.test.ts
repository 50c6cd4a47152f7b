import { readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PeriphonError } from '../../../../dsp/core/errors.ts';
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { SceneRenderer } from '../../../../dsp/immersive/scene-renderer.ts';
import { Arena } from '../../../../dsp/kernels/arena.ts';
import { chunkOf } from '../../../../main/files/adm/chunks.ts';
import { readAdm } from '../../../../main/files/adm/read.ts';
import { block, chna, chunksOf, circling, objectChunks, writeAdm } from '../../../support/adm.ts';
import { exportFile, readAudio } from '../../../support/audio-files.ts';
import { tempFolder } from '../../../support/files.ts';
import { peak } from '../../../support/measure.ts';
import { seededRandom, sine } from '../../../support/signals.ts';

const AHEAD = block({ azimuth: 0, elevation: 0 });
const good = (object = {}, more = '') => objectChunks([{ blocks: AHEAD, ...object }], { more });
const edited = (edit) => ({ ...good(), axml: edit(good().axml) });
const read = ({ axml, chna: ids }, tracks = 1) =>
  readAdm({ axml: chunkOf(Buffer.from(axml)), chna: chunkOf(ids) }, tracks, '"a.wav"');
const holder = (id, inner) =>
  `<audioObject audioObjectID="AO_${id}">${inner.map((it) => `<audioObjectIDRef>AO_${it}</audioObjectIDRef>`).join('')}</audioObject>`;
const times = (count, make) => Array.from({ length: count }, (_, index) => make(index)).join('');
const player = (index) =>
  `<audioObject audioObjectID="AO_X${index}"><audioTrackUIDRef>ATU_00000001</audioTrackUIDRef></audioObject>`;

test.each([
  ['an external entity', () => edited((xml) => `<!DOCTYPE a [<!ENTITY e SYSTEM "notes.txt">]>${xml}`), /DOCTYPE/],
  ['an internal entity', () => edited((xml) => `<!ENTITY e "ee">${xml}`), /never followed/],
  [
    'a loop of objects',
    () => good({ more: '<audioObjectIDRef>AO_2</audioObjectIDRef>' }, holder(2, [1001])),
    /contains itself/,
  ],
  [
    'a loop of packs',
    () =>
      edited((xml) => xml.replace('</audioPackFormat>', '<audioPackFormatIDRef>AP_00031001</audioPackFormatIDRef>$&')),
    /contains itself/,
  ],
  [
    'a dangling object',
    () => good({}, holder(2, [3])),
    /"AO_2" refers to the audioObject "AO_3", which does not exist/,
  ],
  [
    'a dangling channel',
    () => edited((xml) => xml.replace('ID="AC_00031001"', 'ID="AC_00031002"')),
    /"AC_00031001", which does not/,
  ],
  ['a dangling track format', () => ({ ...good(), chna: chna([['00031009', '00031001']]) }), /track 1 in chna refers/],
  ['a track that the file lacks', () => objectChunks([{ blocks: AHEAD }, { blocks: AHEAD }]), /track 2 of 1/],
  ['one ID twice', () => good({}, holder(1001, [])), /two elements have the ID "AO_1001"/],
  ['deep XML', () => good({}, '<a>'.repeat(1e5)), /over 32 elements deep/],
  [
    'deep objects',
    () =>
      good(
        {},
        times(5000, (n) => holder(`D${n}`, n > 0 ? [`D${n - 1}`] : [])),
      ),
    /nest over 32 deep/,
  ],
  ['too many elements', () => good({}, '<a/>'.repeat(500_001)), /over 500000 elements/],
  ['too much in a block', () => good({ blocks: block({ X: 0 }, { more: '<a/>'.repeat(300) }) }), /over 256 elements/],
  ['an endless tag', () => edited(() => `<a b="${'c'.repeat(2 ** 21)}`), /over 1 MB/],
  ['a crowd on one track', () => good({}, times(16, player)), /over 16 objects play track 1/],
  [
    'a deafening gain',
    () => good({ blocks: block({ X: 0 }, { more: '<gain>50</gain>' }), more: '<gain>50</gain>' }),
    /over \+40 dB/,
  ],
  ['a position that is no number', () => good({ blocks: block({ X: 'NaN' }) }), /"NaN", which is not a usable number/],
  ['a time that is no time', () => good({ attributes: 'start="soon"' }), /"soon", which is not a time/],
  ['XML that is cut off', () => edited((xml) => xml.slice(0, 400)), /ends inside/],
  ['nothing to render', () => good({ type: 2 }), /nothing in it can be rendered; it has only Matrix/],
])('%s is refused by name', async (_, chunks, message) => {
  const error = await read(chunks()).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(PeriphonError);
  expect(error.message).toMatch(message);
  expect(error.message).toMatch(/^"a\.wav" has ADM .* --input-layout tracks\.$/);
});

test('an entity that is not built in stays text, and objects that share their parts are walked once', async () => {
  const ladder = times(30, (n) =>
    ['A', 'B'].map((side) => holder(side + n, n > 0 ? [`A${n - 1}`, `B${n - 1}`] : [1001])).join(''),
  );
  expect((await read(good({ name: '&e; &amp;lt;' }, ladder))).items).toMatchObject([{ name: '&e; &lt;' }]);
});

test('XML past the limit is refused without being read', async () => {
  const { axml, chna: ids } = good();
  const path = writeAdm(join(tempFolder(), 'huge.wav'), [sine(440, 0.01)], { chna: ids, axml });
  const bytes = readFileSync(path);
  bytes.writeUInt32LE(2 ** 29 + 2, bytes.indexOf('axml') + 4);
  writeFileSync(path, bytes);
  truncateSync(path, 2 ** 30);
  await expect(readAudio(path)).rejects.toThrow(/over 512 MB/);
});

test('a file whose ADM is refused still opens as tracks, and still converts', async () => {
  const chunks = good({}, holder(2, [3]));
  const path = writeAdm(join(tempFolder(), 'a.wav'), [sine(440, 0.01)], chunks);
  expect((await readAudio(path, 'tracks')).warnings).toEqual([expect.stringContaining('ignored')]);
  await exportFile(path, `${path}.wav`);
  expect(chunksOf(`${path}.wav`).axml.toString()).toBe(chunks.axml);
});

const RICH = objectChunks([
  {
    name: 'é𝄞',
    blocks: circling(1, 0.01, 0.003, '<width>0.2</width><gain>0.5</gain><channelLock maxDistance="1">1</channelLock>'),
  },
  {
    blocks: block(
      { azimuth: 9, elevation: 9, distance: 0.5 },
      {
        more: '<objectDivergence azimuthRange="30">0.5</objectDivergence><zoneExclusion><zone minX="-1" maxX="0" minY="-1" maxY="1" minZ="0" maxZ="1"/></zoneExclusion>',
      },
    ),
  },
  {
    type: 1,
    blocks: block({ X: 1, Y: 0 }, { more: '<!-- a --><speakerLabel><![CDATA[RC_Rss]]></speakerLabel>' }),
    attributes: 'start="00:00:00.001"',
  },
  {
    type: 4,
    blocks:
      '<audioBlockFormat><order>1</order><degree>-1</degree><normalization>N3D</normalization></audioBlockFormat>',
  },
]);

test('the scene does not depend on where the XML is cut into pieces', async () => {
  const bytes = Buffer.from(RICH.axml);
  const pieces = () => [bytes.subarray(0, 2), ...Array.from(bytes.subarray(2), (byte) => Buffer.from([byte]))];
  expect(await readAdm({ axml: { size: bytes.length, pieces }, chna: chunkOf(RICH.chna) }, 4, '')).toEqual(
    await read(RICH, 4),
  );
});

test('mutated ADM is refused in words, or renders at a sane level', async () => {
  const random = seededRandom(18);
  const pick = (list) => list[Math.floor(random() * list.length)];
  const values = [
    '',
    '-1',
    '0',
    '7',
    '1e9',
    '1e400',
    '-1e-320',
    'NaN',
    '99:99:99.9',
    '00:00:00.0S0',
    '__proto__',
    'AO_1001',
    'AC_00010004',
    '&#0;',
    '<',
    '"',
  ];
  const tokens = RICH.axml.split(/(?<=[>"])|(?=[<"])/);
  const outcomes = { refused: 0, rendered: 0 };
  for (let count = 0; count < 500; count++) {
    const [mutated, ids] = [[...tokens], Buffer.from(RICH.chna)];
    const at = pick([...tokens.keys()].filter((index) => count % 2 || /^[\w.:-]+$/.test(tokens[index])));
    if (count % 10 === 9) ids[pick([...ids.keys()])] = 256 * random();
    else mutated[at] = count % 2 ? pick(['', pick(tokens), tokens[at].repeat(2)]) : pick(values);
    const scene = await read({ axml: mutated.join(''), chna: ids }, 4).catch(
      (error) => void expect(error).toBeInstanceOf(PeriphonError),
    );
    outcomes[scene ? 'rendered' : 'refused']++;
    if (!scene) continue;
    const arena = new Arena();
    const renderer = new SceneRenderer(arena, scene.items, parseLayout('5.1'), 48000);
    renderer.process(
      arena.planes(4).rows.map((row) => row.fill(0.001)),
      512,
    );
    expect(Math.max(...renderer.output.map(peak)), `case ${count}`).toBeLessThan(0.02);
    arena.dispose();
  }
  expect(Math.min(outcomes.refused, outcomes.rendered)).toBeGreaterThan(50);
});
