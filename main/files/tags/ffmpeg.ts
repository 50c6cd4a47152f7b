/** The tags, chapters and cover art of every other container, as the user's ffmpeg gives them. */
import { execFile } from 'node:child_process';
import { findFfmpeg, inputArgs } from '../formats/ffmpeg/program.ts';
import { keyOf, USER_FRAMES } from './id3-names.ts';
import { mimeTypeOf } from './images.ts';
import { addMarker, addPicture, addText, FRONT_COVER, MAX_PICTURES, MAX_TAG_BYTES, type Tags } from './tags.ts';

const TIME_LIMIT_MS = 60_000;

interface Answer {
  /** `null` if ffmpeg failed. */
  readonly output: Buffer | null;
  readonly log: string;
}

async function ask(path: string, request: string): Promise<Answer> {
  const program = (await findFfmpeg()) ?? 'ffmpeg';
  const input = ['-nostdin', '-hide_banner', ...inputArgs(path)];
  const options = { encoding: 'buffer', maxBuffer: MAX_TAG_BYTES, timeout: TIME_LIMIT_MS, windowsHide: true } as const;
  return new Promise((settle) => {
    execFile(program, [...input, ...request.split(' '), 'pipe:1'], options, (error, output, log) =>
      settle({ output: error ? null : output, log: log.toString() }),
    );
  });
}

/** ffmpeg's metadata format: lines of `name=value` under headings, with a backslash before each special character. */
export function readFfmetadata(tags: Tags, text: string): void {
  const sections: [string, string][][] = [[]];
  // Each escaped character is set aside as a zero and its code, so that plain splitting is safe.
  const hidden = text.replace(/\\(.)/gs, (_, character) => `\0${character.charCodeAt(0)}\0`);
  const restore = (part: string): string => part.replace(/\0(\d+)\0/g, (_, code) => String.fromCharCode(code));
  for (const line of hidden.split('\n')) {
    const [name, value] = line.split('=', 2).map(restore);
    if (value !== undefined) sections.at(-1)?.push([name, value]);
    else if (line.startsWith('[')) sections.push([]);
  }
  for (const [name, value] of sections[0]) addText(tags, keyOf(USER_FRAMES, name) ?? name, value);
  for (const section of sections.slice(1)) {
    const { TIMEBASE = '', START, title = '' } = Object.fromEntries(section);
    const [numerator, denominator] = TIMEBASE.split('/').map(Number);
    addMarker(tags, { timeS: (Number(START) * numerator) / denominator, name: title });
  }
}

export async function readFfmpegTags(tags: Tags, path: string, isOgg: boolean, withPictures: boolean): Promise<void> {
  // Ogg keeps its tags with the stream.
  const { output, log } = await ask(path, `${isOgg ? '-map_metadata 0:s:a:0 ' : ''}-f ffmetadata`);
  if (output) readFfmetadata(tags, output.toString());
  else tags.leftOut.add('any tags, since ffmpeg could not read them');
  const covers = withPictures ? [...log.matchAll(/^ {2,4}Stream #0:(\d+).*\(attached pic\)/gm)] : [];
  for (const [index, [, stream]] of covers.slice(0, MAX_PICTURES).entries()) {
    const { output: data } = await ask(path, `-map 0:${stream} -c copy -frames:v 1 -f image2pipe`);
    const kind = index === 0 ? FRONT_COVER : 0;
    if (data) addPicture(tags, { kind, mimeType: mimeTypeOf(data), description: '', data });
    else tags.leftOut.add('a picture that ffmpeg could not read');
  }
}
