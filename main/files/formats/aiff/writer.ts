import { PeriphonError } from '../../../../dsp/core/errors.ts';
import type { StartWriter } from '../../audio/writer.ts';
import { startPcmWriter } from '../shared/pcm-writer.ts';
import { aiffHeader, MAX_AIFF_DATA_BYTES } from './header.ts';

export const startWriter: StartWriter = (file, setup) =>
  startPcmWriter(file, setup, {
    header: aiffHeader,
    checkSize(dataBytes): void {
      if (dataBytes <= MAX_AIFF_DATA_BYTES) return;
      throw new PeriphonError(`"${file.path}" would pass AIFF's limit of 2 GiB; write a WAV, or split the channels.`);
    },
  });
