import type { StartWriter } from '../../audio/writer.ts';
import { startPcmWriter } from '../shared/pcm-writer.ts';
import { wavHeader } from './header.ts';

export const startWriter: StartWriter = (file, setup) => startPcmWriter(file, setup, { header: wavHeader });
