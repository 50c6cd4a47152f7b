import { join } from 'node:path';
import { expect, test } from 'vitest';
import { routeOf } from '../../../main/plan/studio/route.ts';
import { startCard } from '../../support/card.ts';
import { periphon, startCli } from '../../support/cli.ts';
import { writeInto } from '../../support/documents.ts';
import { tempFolder } from '../../support/files.ts';
import { need } from '../../support/parts.ts';
import { expectedIn, heardOn, identTones, STUDIO_A } from '../../support/studio.ts';
import { SAFE_BUFFER, wavOf } from '../engine/support.ts';

const saved = (noun, version, fields, name = `${noun}.json`, folder = tempFolder()) =>
  writeInto(join(folder, name), JSON.stringify({ format: `periphon-${noun}`, version, ...fields }));

function homeWith(version, fields) {
  const PERIPHON_HOME = tempFolder();
  saved('settings', version, fields, 'settings.json', PERIPHON_HOME);
  return { PERIPHON_HOME };
}

const STUDIO = { speakerSets: [{ ...STUDIO_A, id: 'a' }] };

test('play keeps each speaker on its output, from a file, by name, as the window chose, or from old routes', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const recording = await card.record();
  const hear = async (layout, flags, home, expected, pick = (heard) => heard) => {
    const args = ['play', wavOf(identTones(layout)), '--loop', '--buffer', `${SAFE_BUFFER}`, ...flags];
    const { child, ended } = startCli(args, { env: { ...card.env, ...home } });
    context.onTestFinished(() => void child.kill());
    await expect.poll(async () => pick(heardOn(await recording.next(0.2))), { timeout: 20_000 }).toEqual(expected);
    child.kill('SIGINT');
    await ended;
  };
  const outputs = (heard) => heard.map(({ output, levelsDb }) => `${Object.keys(levelsDb)}${output}`);
  const chosen = homeWith(2, { studio: { ...STUDIO, speakerSetId: 'a' } });
  await hear('7.1.4', ['--speaker-set', saved('speaker-set', 1, STUDIO_A)], {}, expectedIn('7.1.4'));
  await hear('5.1', ['--speaker-set', 'studio a'], homeWith(2, { studio: STUDIO }), expectedIn('5.1'));
  await hear('2.0', [], chosen, expectedIn('2.0'));
  await hear('2.0', ['--route', '4,3'], chosen, ['R3', 'L4'], outputs);
  const old = homeWith(1, { output: { routes: { 'ALSA/default': { 5.1: routeOf([6, 7, 8, 9, 10, 11]) } } } });
  await hear('2.0', [], old, ['L7', 'R8'], outputs);
});

const withSpeaker = (change) => ({
  name: 'X',
  speakers: [STUDIO_A.speakers[0], { ...STUDIO_A.speakers[1], ...change }],
});

test.for([
  ['Studio B', [], 2, /no speaker set "Studio B". Did you mean "Studio A"/],
  ['Studio A', ['--route', '1,2'], 2, /--speaker-set and --route both say where to play/],
  [withSpeaker({ output: 9 }), [], 1, /"speakers\[1\].output" is wrong \(9 is already the output of speaker 1\)/],
  [withSpeaker({ output: 40 }), [], 2, /"X" has R on output 40, but "null" has outputs 1 to 32/],
])('--speaker-set %# is refused', async ([set, flags, status, message]) => {
  const name = typeof set === 'string' ? set : saved('speaker-set', 1, set);
  const args = ['play', 'demo', '--device', 'null', '--seconds', '0.1', '--speaker-set', name, ...flags];
  const result = await periphon(args, { env: homeWith(2, { studio: STUDIO }) });
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
});
