import { join } from 'node:path';
import { ffmpegDecode } from './files.ts';
import { MUSIC } from './parts.ts';

/** One of Debian's CC0 Sonic Pi recordings, as 48 kHz stereo. Needs 'ffmpeg' and 'music'. */
export const recording = (name, seconds = 6) =>
  ffmpegDecode(join(MUSIC, `${name}.flac`), 2, ['-t', `${seconds}`, '-ar', '48000', '-ac', '2']);
