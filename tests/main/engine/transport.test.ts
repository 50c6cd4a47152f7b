import fc from 'fast-check';
import { expect, test } from 'vitest';
import { hasPendingSeek, nextTransport, STOPPED } from '../../../main/engine/control/transport.ts';

const after = (...events) => events.reduce(nextTransport, STOPPED);
const play = (limitS = null) => ({ kind: 'play', limitS });
const PAUSE = { kind: 'pause' };
const RESTART = { kind: 'restart' };
const seek = (positionS) => ({ kind: 'seek', positionS });
const cued = (seekCount = 0, heardAtMs = 0) => ({ kind: 'cued', seekCount, heardAtMs });
const heard = (positionS, nowMs) => ({ kind: 'heard', positionS, nowMs });
const closed = (played) => ({
  kind: 'closed',
  played: { playCount: 1, ending: 'asked', playedS: 2, reachedS: 2, loopStartS: null, ...played },
});

test.for([
  ['play starts', [play()], { phase: 'starting', mode: 'playing' }],
  ['a pause keeps the place', [play(), cued(), PAUSE, closed()], { phase: 'stopped', positionS: 2 }],
  [
    'play during the fade-out plays again',
    [play(), cued(), PAUSE, play(), closed()],
    { phase: 'starting', positionS: 2 },
  ],
  ['the end rewinds', [play(), cued(), RESTART, closed({ ending: 'sourceEnded' })], { phase: 'stopped', positionS: 0 }],
  [
    'a seek at the very end plays on',
    [play(), cued(), seek(1), RESTART, closed({ ending: 'sourceEnded' })],
    { phase: 'starting', positionS: 1 },
  ],
  [
    'a loop that cannot be spliced starts again',
    [play(), cued(), RESTART, closed({ ending: 'sourceEnded', loopStartS: 1 })],
    { phase: 'starting', positionS: 1 },
  ],
  [
    'an empty loop stops',
    [play(), cued(), RESTART, closed({ ending: 'sourceEnded', loopStartS: 1, playedS: 0 })],
    { phase: 'stopped' },
  ],
  [
    'a time limit lasts across a change of device',
    [play(5), cued(), RESTART, closed()],
    { phase: 'starting', remainingS: 3 },
  ],
  [
    "an old stream's time limit does not stop the next play",
    [play(2), cued(), PAUSE, play(7), closed({ ending: 'timeUp' })],
    { phase: 'starting', remainingS: 7 },
  ],
  [
    'the speaker check replaces playing',
    [play(), cued(), { kind: 'checkSpeakers', running: true }, closed()],
    { phase: 'starting', mode: 'checking' },
  ],
  [
    'ending a check that is not running leaves playing alone',
    [play(), cued(), { kind: 'checkSpeakers', running: false }],
    { phase: 'running' },
  ],
  ['a missing source stops', [play(), { kind: 'noSource' }], { phase: 'stopped', mode: 'stopped' }],
  [
    'audio from before a seek does not move the position',
    [play(), cued(), seek(9), heard(1, 0), cued(1, 100), heard(1.1, 99)],
    { positionS: 9 },
  ],
  ['audio from after it does', [play(), cued(), seek(9), cued(1, 100), heard(9.1, 100)], { positionS: 9.1 }],
])('%s', ([, events, expected]) => {
  expect(after(...events)).toMatchObject(expected);
});

test('after any commands, with the device answering at any time, it settles at the last command and the last seek', () => {
  const step = fc.constantFrom(
    play(),
    PAUSE,
    RESTART,
    seek(3),
    seek(4),
    { kind: 'checkSpeakers', running: true },
    'answer',
  );
  const answer = (state) =>
    nextTransport(state, state.phase === 'stopping' ? { kind: 'closed', played: null } : cued(state.seekCount));
  const property = fc.property(fc.array(step, { maxLength: 30 }), (steps) => {
    const state = answer(
      answer(steps.reduce((now, event) => (event === 'answer' ? answer(now) : nextTransport(now, event)), STOPPED)),
    );
    const modes = { play: 'playing', pause: 'stopped', checkSpeakers: 'checking' };
    const mode = modes[steps.findLast(({ kind }) => kind in modes)?.kind ?? 'pause'];
    const positionS = steps.findLast(({ kind }) => kind === 'seek')?.positionS ?? 0;
    expect(state).toMatchObject({ mode, phase: mode === 'stopped' ? 'stopped' : 'running', positionS });
    if (mode !== 'stopped') expect(hasPendingSeek(state)).toBe(false);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});
