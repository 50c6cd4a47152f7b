/** Soft light inside a closed curve. It is worked out pixel by pixel on a small image, which is then drawn enlarged. */
import { type Dial, placeOnDial } from '../../drawing/dial.ts';

export const HAZE_STEPS = 120;

export interface HazeLayer {
  /** How far the light reaches at each of `HAZE_STEPS` azimuths. */
  readonly reaches: readonly number[];
  /** Red, green and blue at each of them, from 0 to 255. */
  readonly colours: Float32Array;
}

const SIZE_PX = 96;
const PROFILE_STEPS = 256;

/** Brightness by the way from the curve, from −1 (a radius inside) to 1: a bright edge, a dim body, a short spill. */
const PROFILE = Float32Array.from({ length: 2 * PROFILE_STEPS + 1 }, (_, step) => {
  const way = step / PROFILE_STEPS - 1;
  return way < 0 ? 0.44 * Math.exp(way / 0.16) : 0.44 * Math.exp(-way / 0.07);
});

interface Field {
  readonly context: OffscreenCanvasRenderingContext2D;
  readonly image: ImageData;
  /** Each pixel's azimuth, in steps, and its reach. */
  readonly steps: Float32Array;
  readonly reaches: Float32Array;
}

let field: Field | undefined;

function createField(): Field {
  const dial = { x: SIZE_PX / 2, y: SIZE_PX / 2, radius: SIZE_PX / 2 };
  const places = Array.from({ length: SIZE_PX ** 2 }, (_, pixel) =>
    placeOnDial(dial, { x: (pixel % SIZE_PX) + 0.5, y: Math.floor(pixel / SIZE_PX) + 0.5 }),
  );
  return {
    context: new OffscreenCanvas(SIZE_PX, SIZE_PX).getContext('2d') as OffscreenCanvasRenderingContext2D,
    image: new ImageData(SIZE_PX, SIZE_PX),
    steps: Float32Array.from(places, ({ azimuthDeg }) => ((azimuthDeg / 360 + 1) * HAZE_STEPS) % HAZE_STEPS),
    reaches: Float32Array.from(places, ({ reach }) => reach),
  };
}

function shine({ image: { data }, steps, reaches }: Field, layers: readonly HazeLayer[]): void {
  for (let pixel = 0; pixel < steps.length; pixel++) {
    const reach = reaches[pixel];
    if (reach >= 1) continue;
    const step = steps[pixel] | 0;
    let red = 0;
    let green = 0;
    let blue = 0;
    for (let index = 0; index < layers.length; index++) {
      const { reaches: edges, colours } = layers[index];
      const edge = edges[step] + (edges[(step + 1) % HAZE_STEPS] - edges[step]) * (steps[pixel] - step);
      // Quiet light is dim as well as small, and none spills over the rim.
      const light =
        PROFILE[((reach - edge + 1) * PROFILE_STEPS) | 0] * Math.min(1, 2 * edge) * Math.min(1, 25 * (1 - reach));
      red += light * colours[3 * step];
      green += light * colours[3 * step + 1];
      blue += light * colours[3 * step + 2];
    }
    data[4 * pixel] = red;
    data[4 * pixel + 1] = green;
    data[4 * pixel + 2] = blue;
    data[4 * pixel + 3] = 255;
  }
}

/** Adds its light to what is there, so the context must be in `lighter` mode. */
export function drawHaze(context: CanvasRenderingContext2D, dial: Dial, layers: readonly HazeLayer[]): void {
  field ??= createField();
  shine(field, layers);
  field.context.putImageData(field.image, 0, 0);
  context.drawImage(field.context.canvas, dial.x - dial.radius, dial.y - dial.radius, 2 * dial.radius, 2 * dial.radius);
}
