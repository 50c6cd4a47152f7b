import { UsageError } from '../../../dsp/core/errors.ts';
import type { PictureReader } from '../../files/formats/ffmpeg/picture.ts';
import { statusOf } from '../../files/io/output-file.ts';
import type { PictureFrame } from '../schemas/picture.ts';
import type { Context, Handlers } from './context.ts';

export function pictureHandlers({ closing }: Context): Handlers<'picture'> {
  let reader: Promise<PictureReader> | undefined;
  const close = async (): Promise<void> => (await reader)?.close();
  closing.addEventListener('abort', close);
  return {
    'picture.frames': async ({ request }): Promise<PictureFrame[]> => {
      if (!statusOf(request.path)?.isFile()) throw new UsageError(`"${request.path}" is missing; relink the source.`);
      reader ??= import('../../files/formats/ffmpeg/picture.ts').then(({ PictureReader }) => new PictureReader());
      return (await reader).frames(request);
    },
    'picture.close': close,
  };
}
