/** Against a fake of Electron's `systemPreferences`, which follows its documentation. */
import { expect, test, vi } from 'vitest';
import { playbackHandlers } from '../../../main/api/handlers/playback.ts';
import { askForMicrophone } from '../../../main/desktop/microphone.ts';

function macWith(firstStatus, answer) {
  let status = firstStatus;
  const prompt = vi.fn(async () => {
    status = answer ? 'granted' : 'denied';
    return answer;
  });
  const system = { getMediaAccessStatus: () => status, askForMediaAccess: prompt };
  const engine = { setPlayback: vi.fn(), play: vi.fn() };
  const handlers = playbackHandlers({ engine, host: { askForInput: () => askForMicrophone(system) } });
  const choose = (kind) => handlers['playback.set']({ playback: { source: { kind } } });
  return { prompt, engine, choose, play: handlers['transport.play'] };
}

test('macOS is asked once, when a live input is chosen', async () => {
  const { prompt, engine, choose, play } = macWith('not-determined', true);
  await choose('file');
  await play();
  expect(prompt).not.toHaveBeenCalled();
  await choose('live');
  await play();
  expect(prompt.mock.calls).toEqual([['microphone']]);
  expect(engine.play).toHaveBeenCalledTimes(2);
});

test.for([
  ['not-determined', /denies.*System Settings/],
  ['denied', /denies.*System Settings/],
  ['restricted', /administrator/],
])('a microphone that is %s and not granted is named, and files still play', async ([status, message]) => {
  const { engine, choose, play } = macWith(status, false);
  await expect(choose('live')).rejects.toThrow(message);
  await choose('live');
  await expect(play()).rejects.toThrow(message);
  expect(engine.play).not.toHaveBeenCalled();
  await choose('file');
  await play();
  expect(engine.play).toHaveBeenCalled();
});
