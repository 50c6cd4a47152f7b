/** Samples the places and levels of an ADM file's objects. */
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { minus, plus, times, type Vector } from '../../../dsp/immersive/geometry.ts';
import { blockIndexAt, type ObjectItem } from '../../../dsp/immersive/scene.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import { AS_STORED } from '../../api/schemas/decode-to.ts';
import { OBJECT_STEP_S, OBJECT_STRETCH_S, type ObjectPath, type ObjectPoint } from '../../api/schemas/objects.ts';
import type { OpenOptions } from '../../api/schemas/open-options.ts';
import { identityKey } from '../../plan/file-identity.ts';
import { readScene } from '../audio/immersive.ts';
import { type AudioFile, openAudio } from '../audio/open.ts';
import type { AdmScene } from './scene.ts';

const STEPS = Math.round(OBJECT_STRETCH_S / OBJECT_STEP_S);
/** More could not be told apart in the picture. */
const MAX_PATHS = 256;

const rounded = (value: number): number => Number(value.toPrecision(3));

function pointAt({ blocks, startS, endS, gain }: ObjectItem, timeS: number, peak: number): ObjectPoint | null {
  const ownS = timeS - startS;
  const index = blockIndexAt(blocks, ownS);
  const [before, block] = [blocks[index - 1], blocks[index]];
  if (timeS >= endS || !block || block.startS > ownS) return null;
  const { isCartesian, width, height } = block.settings;
  const isMoving =
    before?.endS === block.startS && before.settings.isCartesian === isCartesian && ownS < block.startS + block.rampS;
  const position = isMoving
    ? plus(before.position, times(minus(block.position, before.position), (ownS - block.startS) / block.rampS))
    : block.position;
  return {
    position: position.map(rounded) as unknown as Vector,
    isCartesian,
    size: rounded(Math.min(1, Math.max(width, height) / (isCartesian ? 1 : 360))),
    peak: rounded(Math.abs(peak * gain * block.settings.gain)),
  };
}

/** For each step, each track's peak. */
async function readPeaks(source: AudioFile, startS: number): Promise<number[][]> {
  const arena = new Arena();
  try {
    const { rows } = arena.planes(source.info.channels);
    const frameAt = (step: number): number => Math.round((startS + step * OBJECT_STEP_S) * source.info.sampleRate);
    const steps = Array.from({ length: STEPS }, () => rows.map(() => 0));
    await source.seek(frameAt(0));
    for (const [step, peaks] of steps.entries()) {
      for (let at = frameAt(step); at < frameAt(step + 1); at += MAX_BLOCK_FRAMES) {
        const count = await source.read(rows, Math.min(MAX_BLOCK_FRAMES, frameAt(step + 1) - at));
        for (const [track, row] of rows.entries())
          peaks[track] = Math.max(peaks[track], kernels.peak(row.byteOffset, count) || 0);
      }
    }
    return steps;
  } finally {
    arena.dispose();
  }
}

/** Keeps the last file's scene, which may have taken seconds to parse. */
export class ObjectPaths {
  private last: { key: string; scene: Promise<AdmScene> } | undefined;

  async read(path: string, options: OpenOptions, stretch: number): Promise<ObjectPath[]> {
    const source = await openAudio(path, { ...options, decodeTo: AS_STORED });
    try {
      if (!source.metadata.adm) return [];
      const key = identityKey(source.info.files);
      if (this.last?.key !== key) this.last = { key, scene: readScene(source) };
      const { items } = await this.last.scene;
      const startS = stretch * OBJECT_STRETCH_S;
      const peaks = await readPeaks(source, startS);
      const isPresent = (item: ObjectItem): boolean => item.startS < startS + OBJECT_STRETCH_S && item.endS > startS;
      return items
        .flatMap((item, id) => (item.kind === 'object' && isPresent(item) ? [{ item, id }] : []))
        .slice(0, MAX_PATHS)
        .map(({ item, id }) => ({
          id,
          name: item.name.slice(0, 100),
          points: peaks.map((tracks, step) => pointAt(item, startS + step * OBJECT_STEP_S, tracks[item.track])),
        }));
    } finally {
      await source.close();
    }
  }
}
