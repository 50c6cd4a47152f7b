import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { COUNTS_DROPOUTS, isAlive, OUTPUTS_7_1_4, startCard, until } from '../../support/card.ts';
import { periphon, startCli } from '../../support/cli.ts';
import { tempFolder, writeFloatWav } from '../../support/files.ts';
import { measurePlay } from '../../support/latency.ts';
import { peak } from '../../support/measure.ts';
import { need } from '../../support/parts.ts';
import { RATE, sine } from '../../support/signals.ts';
import { amplitudeAt, SAFE_BUFFER, wavOf, worstClick } from '../engine/support.ts';

const BUFFER = ['--buffer', `${SAFE_BUFFER}`];
const NULL = ['--device', 'null', ...BUFFER, '--json'];
const toneHz = (channel) => 200 + 100 * channel;
const tones = (count, seconds, rate = RATE) =>
  Array.from({ length: count }, (_, channel) => sine(toneHz(channel), seconds, 0.2, rate));

test.for([
  [
    '7.1.4 by the default route',
    12,
    RATE,
    [],
    'L R C LFE Lb Rb Ls Rs Ltf Rtf Ltb Rtb'.split(' ').map((name) => OUTPUTS_7_1_4[name]),
  ],
  ['5.1 at another rate by --route', 6, 44100, ['--rate', '48000', '--route', '16,2,3,9,1,7'], [15, 1, 2, 8, 0, 6]],
])(
  'plays %s, with each channel on its output and no gap',
  COUNTS_DROPOUTS,
  async ([, count, rate, flags, outputs], context) => {
    need(context, 'card');
    const card = await startCard();
    const recording = await card.record();
    const played = await periphon(['play', wavOf(tones(count, 1, rate), rate), ...BUFFER, ...flags, '--json'], {
      env: card.env,
    });
    expect(played.json()).toEqual([
      { frames: rate, dropouts: 0, latencyMs: expect.any(Number), load: expect.any(Number) },
    ]);
    await recording.next(0.1);
    const heard = recording.since();
    const isSound = (sample) => Math.abs(sample) > 0.01;
    const [first, last] = [heard[outputs[0]].findIndex(isSound), heard[outputs[0]].findLastIndex(isSound)];
    expect(Math.abs(last - first - RATE)).toBeLessThan(10);
    for (const [output, row] of heard.entries()) {
      const channel = outputs.indexOf(output);
      const middle = row.subarray(first + 200, last - 200);
      if (channel < 0) expect(peak(row)).toBe(0);
      else {
        expect(amplitudeAt(middle, toneHz(channel))).toBeCloseTo(0.2, 3);
        expect(worstClick([middle], toneHz(channel)).db).toBeLessThan(-90);
      }
    }
  },
);

test('lists the card, exits with 1 when it is pulled, and leaves no process behind when killed', async (context) => {
  need(context, 'card');
  const card = await startCard();
  const { env } = card;
  expect((await periphon(['devices', '--json'], { env })).json()).toContainEqual(
    expect.objectContaining({ name: 'default', hostApi: 'ALSA', outputs: 16, isDefaultOutput: true }),
  );
  const recording = await card.record();
  const [killed, pulled] = [0, 1].map((output) =>
    startCli(['play', wavOf(tones(1, 30)), '--route', `${output + 1}`, ...BUFFER], { env }),
  );
  await until(async () => (await recording.next(0.3)).slice(0, 2).every((row) => peak(row.subarray(0, 480)) > 0.1));
  const engines = [killed, pulled].map(({ child: { pid } }) =>
    Number(readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')),
  );
  expect(engines.map(isAlive)).toEqual([true, true]);
  const startMs = performance.now();
  await card.unplug();
  killed.child.kill('SIGKILL');
  expect(await pulled.ended).toMatchObject({ status: 1, stderr: expect.stringMatching(/"default" stopped answering/) });
  expect(performance.now() - startMs).toBeLessThan(5000);
  await until(() => !engines.some(isAlive), 3000);
});

test('plays a pipe, a folder, and a loop for as long as asked', async () => {
  const path = wavOf(tones(2, 0.2));
  writeFloatWav(join(dirname(path), 'second.wav'), tones(1, 0.1));
  const results = await Promise.all([
    periphon(['play', '-', ...NULL], { input: readFileSync(path) }),
    periphon(['play', dirname(path), ...NULL]),
    periphon(['play', path, '--loop', '--seconds', '0.7', ...NULL]),
  ]);
  expect(results.map((result) => result.json()[0].frames / RATE)).toEqual([0.2, 0.3, 0.7]);
});

test.for([
  [[], 2, /Name one thing to play/],
  [['demo', '--buffer', '10'], 2, /--buffer cannot be "10"; give a whole number from 64 to 8192/],
  [['demo', '--device', 'nul1'], 2, /no output device "nul1". Did you mean "null"/],
  [['demo', '--stage', 'upmix', '--route', '1,2,3', ...NULL], 2, /give one each for L, R, C, LFE, Ls, Rs/],
  [['demo', '--stage', 'downmix:layout=5.1', ...NULL], 1, /cannot make 5.1 from the smaller 2.0/],
  [['gone.wav', ...NULL], 1, /"gone.wav": there is no such file/],
])('play %j is refused', async ([args, status, message]) => {
  const result = await periphon(['play', ...args], { cwd: tempFolder() });
  expect(result).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
});

test(
  '--live on one device takes at most 70 ms at the default buffer, and says so',
  COUNTS_DROPOUTS,
  async (context) => {
    need(context, 'card');
    const { measuredMs, reportedMs } = await measurePlay(await startCard());
    expect(measuredMs).toBeLessThanOrEqual(70);
    expect(Math.abs(reportedMs - measuredMs)).toBeLessThan(11);
  },
);
