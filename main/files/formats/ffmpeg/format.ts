import type { AudioFormat } from '../format.ts';

/** Everything that our own readers do not take goes to the user's ffmpeg. */
export const ffmpeg = {
  id: 'ffmpeg',
  label: 'ffmpeg',
  extensions:
    'mp2 m4a m4b aac ac3 eac3 ec3 dts thd wv ape wma au mka mp4 m4v mov mkv webm mxf avi ts m2ts mts mpg vob'.split(
      ' ',
    ),
  signature: null,
} as const satisfies AudioFormat;
