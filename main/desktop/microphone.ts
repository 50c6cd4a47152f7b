import type { SystemPreferences } from 'electron';
import { PeriphonError } from '../../dsp/core/errors.ts';
import { ALLOW_MICROPHONE } from '../engine/devices/choose.ts';

/**
 * macOS counts every audio input as the microphone, and gives a program without permission zeros and no error. It
 * shows its question only once: after that, the answer is changed in System Settings.
 */
export async function askForMicrophone(
  system: Pick<SystemPreferences, 'getMediaAccessStatus' | 'askForMediaAccess'>,
): Promise<void> {
  const status = system.getMediaAccessStatus('microphone');
  if (status === 'restricted') {
    throw new PeriphonError(
      "This Mac's administrator has blocked the microphone, which a live input needs; ask them to allow it.",
    );
  }
  if (status === 'denied' || (status === 'not-determined' && !(await system.askForMediaAccess('microphone')))) {
    throw new PeriphonError(`macOS denies Periphon the microphone, which a live input needs; ${ALLOW_MICROPHONE}.`);
  }
}
