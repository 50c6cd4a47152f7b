/** The engine's process. Its main thread is the audio thread. */

import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';
import type { Message, Report } from '../protocol.ts';
import { favourAudio } from './priority.ts';
import { EngineService } from './service.ts';

/** Meter frames are dropped while the supervisor is this far behind. */
const MAX_UNSENT = 8;
let unsentCount = 0;

function report(message: Report): void {
  if (message.kind === 'meters' && unsentCount > MAX_UNSENT) return;
  unsentCount++;
  process.send?.(message, () => unsentCount--);
}

function reportFault(error: unknown): void {
  if (process.env.PERIPHON_DEBUG) console.error(error);
  const message =
    error instanceof PeriphonError
      ? error.message
      : `The audio engine failed (${messageOf(error)}); play again to restart it.`;
  report({ kind: 'fault', message });
}

// Even process.exit hangs once a device has gone.
process.on('disconnect', () => process.kill(process.pid, 'SIGKILL'));
// A terminal's Ctrl+C reaches this process too, but the supervisor ends it, after a fade.
process.on('SIGINT', () => {});
process.on('uncaughtException', reportFault);
process.on('unhandledRejection', reportFault);

const service = favourAudio(() => new EngineService(report, reportFault));
process.on('message', (message: Message) => {
  if (!('id' in message)) return service.execute(message);
  service.answer(message).then(
    () => report({ kind: 'answer', id: message.id, error: null }),
    (error) => report({ kind: 'answer', id: message.id, error: messageOf(error) }),
  );
});
