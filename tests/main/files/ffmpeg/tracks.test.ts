import { mkdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { readMovTracks } from '../../../../main/files/formats/ffmpeg/mov.ts';
import { findFfmpeg } from '../../../../main/files/formats/ffmpeg/program.ts';
import { storedFromSpatialAudio } from '../../../../main/files/formats/ffmpeg/spatial-audio.ts';
import { inOrder, readAudio, toneFile, tonesIn } from '../../../support/audio-files.ts';
import { periphon } from '../../../support/cli.ts';
import { numbers, saved } from '../../../support/containers.ts';
import { tempFolder } from '../../../support/files.ts';
import { makeFiles, PICTURE_CODEC, pictureArgs } from '../../../support/films.ts';
import { mutations } from '../../../support/mutations.ts';
import { findOnPath, need } from '../../../support/parts.ts';

afterEach(() => vi.unstubAllEnvs());

test('several tracks are listed in a warning, and --track picks one', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [path] = makeFiles(
    folder,
    [...pictureArgs(0.5), '-i', toneFile(folder, 2), '-i', toneFile(folder, 6)],
    [
      `a.mkv -map 0 -map 1 -map 2 ${PICTURE_CODEC} -c:a ac3 -disposition:a:0 comment -disposition:a:1 default -metadata:s:a:1 language=deu`,
    ],
  );
  const analyze = (...flags) => periphon(['analyze', path, '--json', ...flags]);
  const [first, second, third] = await Promise.all([analyze(), analyze('--track', '2'), analyze('--track', '3')]);
  expect(JSON.parse(first.stdout)).toMatchObject({
    layout: '2.0',
    warnings: [expect.stringContaining('(1: stereo AC-3, commentary; 2: 5.1 AC-3, deu, default)')],
  });
  expect(JSON.parse(second.stdout)).toMatchObject({ layout: '5.1', warnings: [] });
  expect([third.status, third.stderr]).toEqual([2, expect.stringMatching(/has no audio track 3; choose one/)]);
});

test('mono tracks are joined in the order given, or by their labels', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const film = ['FL', 'FC', 'FR', 'SL', 'SR', 'LFE'];
  const graph = [0, 2, 1, 4, 5, 3].map((tone, index) => `[1]pan=${film[index]}|c0=c${tone}[t${index}]`);
  const [mxf, mov] = makeFiles(
    folder,
    [...pictureArgs(0.5), '-i', toneFile(folder, 6), '-filter_complex', graph.join(';')],
    [
      'a.mxf -map 0 -map 1 -map 1 -filter:a:0 pan=mono|c0=c0 -filter:a:1 pan=mono|c0=c1',
      `a.mov -map 0 ${film.map((_, index) => `-map [t${index}]`).join(' ')} ${PICTURE_CODEC} -c:a pcm_s24le`,
    ],
  );
  const [alone, pair, swapped, surround] = await Promise.all([
    readAudio(mxf),
    readAudio(mxf, null, { track: '1+2' }),
    readAudio(mxf, null, { track: '2+1' }),
    readAudio(mov, null, { track: '1+2+3+4+5+6' }),
  ]);
  expect(alone.warnings).toEqual([expect.stringContaining('--track 1+2')]);
  expect([pair.layout, pair.warnings, tonesIn(pair.channels)]).toEqual(['2.0', [], [0, 1]]);
  expect(tonesIn(swapped.channels)).toEqual([1, 0]);
  expect([surround.layout, surround.warnings, tonesIn(surround.channels)]).toEqual(['5.1', [], inOrder(6)]);
  await expect(readAudio(mxf, null, { track: '1+1' })).rejects.toThrow(/twice/);
});

test("a MOV's channel labels are obeyed, and a damaged header cannot crash their reader", async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [path, aac, alac] = makeFiles(
    folder,
    ['-i', toneFile(folder, 6)],
    ['a.mov -c:a pcm_s24le -af pan=5.1|c0=c0|c1=c2|c2=c1|c3=c4|c4=c5|c5=c3', 'aac.mov', 'alac.mov -c:a alac'],
  );
  const bytes = readFileSync(path);
  // Core Audio's MPEG_5_1_C is L C R Ls Rs LFE.
  bytes.writeUInt32BE((123 << 16) | 6, bytes.lastIndexOf('chan') + 8);
  writeFileSync(path, bytes);
  for (const { layout, channels, warnings } of await Promise.all([path, aac, alac].map((each) => readAudio(each))))
    expect([layout, tonesIn(channels), warnings]).toEqual(['5.1', inOrder(6), []]);
  const survives = fc.asyncProperty(mutations(bytes.subarray(bytes.lastIndexOf('moov') - 4), 0), async (changed) => {
    const readInto = async (target, position) => changed.subarray(position).copy(target);
    expect((await readMovTracks({ size: changed.length, readInto })).size).toBeLessThanOrEqual(1);
  });
  await fc.assert(survives, { seed: 5, numRuns: 500 });
});

test("a 360° video's SA3D box makes its track AmbiX", async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [path] = makeFiles(folder, ['-i', toneFile(folder, 4)], ['a.mov -c:a pcm_s16le']);
  const bytes = readFileSync(path);
  // First order, stored as W X Y Z.
  const contents = numbers('BE', [0, 2], [1, 4], [0, 2], [4, 4], ...[0, 2, 3, 1].map((channel) => [channel, 4]));
  const box = Buffer.concat([numbers('BE', [8 + contents.length, 4]), Buffer.from('SA3D'), contents]);
  const at = bytes.lastIndexOf('chan') - 4;
  for (const type of ['moov', 'trak', 'mdia', 'minf', 'stbl', 'stsd', 'sowt']) {
    const sizeAt = bytes.lastIndexOf(type) - 4;
    bytes.writeUInt32BE(bytes.readUInt32BE(sizeAt) + box.length, sizeAt);
  }
  writeFileSync(path, Buffer.concat([bytes.subarray(0, at), box, bytes.subarray(at)]));
  const { layout, channels } = await readAudio(path, null, { decodeTo: 'none' });
  expect([layout, tonesIn(channels)]).toEqual(['ambix1', [0, 2, 3, 1]]);
  const survives = fc.property(mutations(contents, 0), (changed) => {
    expect([...(storedFromSpatialAudio(changed, 4)?.order ?? inOrder(4))].sort()).toEqual(inOrder(4));
  });
  fc.assert(survives, { seed: 5, numRuns: 200 });
});

test('AAC that grows to unlabelled channels, and FLAC that grows inside Matroska, are read whole', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const parts = makeFiles(
    folder,
    ['-i', toneFile(folder, 2), '-i', toneFile(folder, 6)],
    ['2.aac -map 0', '6.aac -map 1 -af channelmap=channel_layout=5.1(side)', '2.flac -map 0', '6.flac -map 1'],
  ).map((path) => readFileSync(path));
  const [mka] = makeFiles(folder, ['-i', saved('a.flac', parts[2], parts[3])], ['a.mka -c copy']);
  for (const { path, channels } of await Promise.all(
    [saved('a.aac', parts[0], parts[1]), mka].map((it) => readAudio(it)),
  )) {
    expect(tonesIn(channels.slice(0, 2).map((row) => row.subarray(0, 24000))), path).toEqual([0, 1]);
    expect(tonesIn(channels.map((row) => row.subarray(-24000))), path).toEqual(inOrder(6));
  }
});

test('a stream that changes its channels or rate is read whole, in its widest format', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const kinds = ['ac3', 'eac3', 'aac', 'ts -c:a ac3', 'dts -strict -2'];
  const parts = makeFiles(
    folder,
    ['-i', toneFile(folder, 2), '-i', toneFile(folder, 6)],
    kinds.flatMap((kind) => [
      `two.${kind} -map 0 -ar 32000${kind.startsWith('dts') ? ' -b:a 768k' : ''}`,
      `six.${kind} -map 1`,
    ]),
  );
  const paths = kinds.map((kind, index) => {
    const path = join(folder, `joined.${kind.split(' ')[0]}`);
    writeFileSync(path, Buffer.concat([0, 1].map((part) => readFileSync(parts[2 * index + part]))));
    return path;
  });
  const read = await Promise.all(paths.map((path) => readAudio(path)));
  for (const { path, layout, sampleRate, frames, channels, warnings } of read) {
    expect([layout, sampleRate], path).toEqual(['5.1', 48_000]);
    expect(Math.abs(frames - 50_000), path).toBeLessThan(3000);
    expect(tonesIn(channels.slice(0, 2)), path).toEqual([0, 1]);
    expect(Math.max(...channels[2].subarray(0, 20_000)), path).toBe(0);
    expect(tonesIn(channels.map((row) => row.subarray(30_000))), path).toEqual(inOrder(6));
    expect(warnings, path).toEqual([expect.stringMatching(/stereo at 32000 Hz, then 5\.1 at 48000 Hz/)]);
  }
});

test('ffmpeg is found through the environment, the setting, the PATH and the usual folders', async (context) => {
  need(context, 'ffmpeg');
  const folder = tempFolder();
  const [brew, chosen] = ['brew', 'chosen'].map((name) => {
    mkdirSync(join(folder, name));
    symlinkSync(findOnPath('ffmpeg'), join(folder, name, 'ffmpeg'));
    return join(folder, name);
  });
  vi.stubEnv('PERIPHON_HOME', folder);
  vi.stubEnv('PERIPHON_FFMPEG', '');
  expect(await findFfmpeg([brew])).toBe(findOnPath('ffmpeg'));
  vi.stubEnv('PATH', folder);
  expect([await findFfmpeg([]), await findFfmpeg([brew])]).toEqual([null, join(brew, 'ffmpeg')]);
  const settings = { format: 'periphon-settings', version: 1, ffmpegPath: chosen };
  writeFileSync(join(folder, 'settings.json'), JSON.stringify(settings));
  expect(await findFfmpeg([brew])).toBe(join(chosen, 'ffmpeg'));
  vi.stubEnv('PERIPHON_FFMPEG', join(folder, 'gone'));
  await expect(findFfmpeg([brew])).rejects.toThrow(/no ffmpeg at .*gone.*PERIPHON_FFMPEG/);
});
