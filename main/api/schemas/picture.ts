import { z } from 'zod';
import { pathSchema } from './common.ts';

export const pictureRequestSchema = z.strictObject({
  path: pathSchema,
  /** As in the source's `picture`. */
  originS: z.number().min(-1e6).max(1e7),
  /** About how long a frame lasts. */
  frameS: z.number().min(0).max(60),
  /** On the source's time. The first frame is the one showing then. `null` goes on from the last request. */
  fromS: z.number().min(0).max(1e7).nullable(),
  count: z.int().min(1).max(60),
});
export type PictureRequest = z.infer<typeof pictureRequestSchema>;

export interface PictureFrame {
  /** When it appears, on the source's time. */
  readonly timeS: number;
  readonly jpegBase64: string;
}
