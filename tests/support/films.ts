/** Small videos and clicks, for tests of what goes through ffmpeg. */
import { join } from 'node:path';
import { ffmpeg } from './audio-files.ts';
import { writeFloatWav } from './files.ts';
import { RATE } from './signals.ts';

/** A picture that differs in every frame, with frames out of order as in a real film. */
export const pictureArgs = (seconds = 2, rate = '25') => [
  '-f',
  'lavfi',
  '-i',
  `testsrc=s=64x48:r=${rate}:d=${seconds}`,
];
export const PICTURE_CODEC = '-c:v libx264 -preset ultrafast -bf 2 -pix_fmt yuv420p';

/** A short burst of 2 kHz whose peak is at `timeS`. Lossy codecs keep it in place. */
export function clickFile(folder, timeS, seconds, channels = 2) {
  const row = Float32Array.from({ length: Math.round(seconds * RATE) }, (_, n) => {
    const t = n / RATE - timeS;
    return 0.8 * Math.exp(-((t / 0.0003) ** 2)) * Math.cos(2 * Math.PI * 2000 * t);
  });
  return writeFloatWav(join(folder, `click-${timeS}-${channels}.wav`), new Array(channels).fill(row));
}

export const peakFrame = (row) => row.reduce((best, value, n) => (value > row[best] ? n : best), 0);

/** One run of ffmpeg makes them all. Each output is a name, then its options. */
export function makeFiles(folder, inputArgs, outputs) {
  const parsed = outputs.map((output) => output.split(' '));
  ffmpeg(...inputArgs, ...parsed.flatMap(([name, ...options]) => [...options, join(folder, name)]));
  return parsed.map(([name]) => join(folder, name));
}

/** A lavfi picture at 29.97 frames a second, whose ten bars of 8 pixels show each frame's number, low bit first. */
export const NUMBERED_PICTURE =
  "color=s=80x16:r=30000/1001,geq=lum='16+219*mod(floor(N/pow(2,floor(X/8))),2)':cb=128:cr=128";
