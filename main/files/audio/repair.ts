/** The `repair` open option: inverts channels, moves late ones earlier and takes DC offsets off, as a source is read. */
import { interpolatorTaps } from '../../../dsp/blocks/sinc.ts';
import { PeriphonError, suggest, UsageError } from '../../../dsp/core/errors.ts';
import { channelNames } from '../../../dsp/core/layouts.ts';
import { MAX_BLOCK_FRAMES } from '../../../dsp/core/limits.ts';
import { scrubUnmeasurable } from '../../../dsp/core/scrub.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { kernels } from '../../../dsp/kernels/runtime.ts';
import type { ChannelFault, SourceInfo } from '../../api/schemas/sources.ts';
import { ChannelFaultFinder } from './channel-faults.ts';
import type { AudioFile } from './open.ts';

const MAX_LATE_MS = 200;
const MAX_OFFSET = 1;
/** For a delay between frames. They are flat within 0.01 dB to 20 kHz at 44.1 kHz. */
const TAPS = 64;
const KAISER_BETA = 8;
/** The frames that the filter needs before the one that it gives. */
const HISTORY_FRAMES = TAPS / 2 - 1;
/** A delay this near to whole frames is taken as whole, so that the samples are only moved. */
const WHOLE_FRAME_TOLERANCE = 0.05;
/** `firFilter` works in groups of this many frames. */
const FILTER_GROUP = 16;

interface ChannelRepair {
  sign: number;
  lateMs: number;
  /** Of the file, before any inversion. */
  offset: number;
}

function parseRepair(text: string, file: AudioFile): ChannelRepair[] {
  const names = channelNames(file.layout);
  const repairs = names.map(() => ({ sign: 1, lateMs: 0, offset: 0 }));
  for (const part of text.split(',').filter((each) => each.trim())) {
    const [, name, action, number] = /^\s*([^:]+):(invert|(?:late|dc)(?==))(?:(?<!invert)=(.+?))?\s*$/.exec(part) ?? [];
    if (!name)
      throw new UsageError(
        `"${part}" is not a repair; give auto, or a list such as R:invert,R:late=1.5,L:dc=0.01 (--repair).`,
      );
    const repair = repairs[names.includes(name) ? names.indexOf(name) : Number(name) - 1];
    if (!repair)
      throw new PeriphonError(`"${file.info.name}" has no channel "${name}" to repair. ${suggest(name, names)}`);
    if (action === 'invert') repair.sign *= -1;
    else repair[action === 'late' ? 'lateMs' : 'offset'] += Number(number);
    if (!(repair.lateMs >= 0 && repair.lateMs <= MAX_LATE_MS && Math.abs(repair.offset) <= MAX_OFFSET)) {
      throw new UsageError(
        `The repair "${part}" is out of range; give a delay of 0 to ${MAX_LATE_MS} ms, or an offset within ±${MAX_OFFSET}.`,
      );
    }
  }
  return repairs;
}

/** One channel's recent and coming samples. */
class Lane {
  readonly samples: Float32Array;
  readonly repair: ChannelRepair;
  private readonly wholeFrames: number;
  private readonly taps: Float32Array | null = null;

  constructor(arena: Arena, repair: ChannelRepair, sampleRate: number, length: number) {
    const lateFrames = (repair.lateMs * sampleRate) / 1000;
    const isWhole = Math.abs(lateFrames - Math.round(lateFrames)) < WHOLE_FRAME_TOLERANCE;
    this.repair = repair;
    this.samples = arena.floats(length);
    this.wholeFrames = isWhole ? Math.round(lateFrames) : Math.floor(lateFrames);
    if (isWhole) return;
    this.taps = arena.floats(TAPS);
    this.taps.set(interpolatorTaps(TAPS, lateFrames - this.wholeFrames, 1, KAISER_BETA));
  }

  write(block: Float32Array, at: number, frames: number): void {
    const { samples } = this;
    const { sign, offset } = this.repair;
    if (sign === 1 && offset === 0) samples.set(block.subarray(0, frames), at);
    else for (let n = 0; n < frames; n++) samples[at + n] = sign * (block[n] - offset);
  }

  /** `scratch` has room for the filter's last group. */
  read(target: Float32Array, frames: number, scratch: Float32Array): void {
    const { samples, wholeFrames, taps } = this;
    if (taps)
      kernels.firFilter(samples.byteOffset + 4 * wholeFrames, taps.byteOffset, TAPS, scratch.byteOffset, frames);
    target.set((taps ? scratch : samples.subarray(HISTORY_FRAMES + wholeFrames)).subarray(0, frames));
  }
}

/** The length stays: a channel that is moved earlier ends in silence. */
function applyRepairs(file: AudioFile, repairs: readonly ChannelRepair[], notes: readonly string[]): AudioFile {
  const { sampleRate } = file.info;
  const arena = new Arena();
  const aheadFrames = TAPS + Math.ceil((Math.max(...repairs.map(({ lateMs }) => lateMs)) * sampleRate) / 1000);
  const length = HISTORY_FRAMES + aheadFrames + 2 * MAX_BLOCK_FRAMES + FILTER_GROUP;
  const lanes = repairs.map((repair) => new Lane(arena, repair, sampleRate, length));
  const block = arena.planes(lanes.length).rows;
  const scratch = arena.floats(MAX_BLOCK_FRAMES + FILTER_GROUP);
  /** The lanes hold the history, then the next frame to give, and are filled up to here. */
  let filled = HISTORY_FRAMES;
  let hasEnded = false;
  return {
    ...file,
    isInteger: file.isInteger && repairs.every(({ lateMs, offset }) => lateMs === 0 && offset === 0),
    get info(): SourceInfo {
      const { info } = file;
      return { ...info, warnings: [...info.warnings, ...notes] };
    },
    async read(rows, frames): Promise<number> {
      while (!hasEnded && filled < HISTORY_FRAMES + frames + aheadFrames) {
        const count = await file.read(block, MAX_BLOCK_FRAMES);
        for (const [channel, lane] of lanes.entries()) lane.write(block[channel], filled, count);
        filled += count;
        hasEnded = count < MAX_BLOCK_FRAMES;
      }
      const count = Math.max(0, Math.min(frames, filled - HISTORY_FRAMES));
      for (const [channel, lane] of lanes.entries()) {
        if (hasEnded) lane.samples.fill(0, filled);
        lane.read(rows[channel], count, scratch);
        lane.samples.copyWithin(0, count, filled);
      }
      filled -= count;
      return count;
    },
    async seek(frame): Promise<void> {
      const target = Math.max(0, Math.round(frame));
      const historyFrames = Math.min(HISTORY_FRAMES, target);
      await file.seek(target - historyFrames);
      for (const lane of lanes) lane.samples.fill(0, 0, HISTORY_FRAMES);
      filled = HISTORY_FRAMES - historyFrames;
      hasEnded = false;
    },
    close: () => file.close().finally(() => arena.dispose()),
  };
}

async function findFaults(file: AudioFile): Promise<ChannelFault[]> {
  if (file.isPipe)
    throw new UsageError('A pipe cannot be checked before it is read; name the repairs, or save it as a file first.');
  const arena = new Arena();
  try {
    const finder = new ChannelFaultFinder(arena, file.info.sampleRate, file.layout);
    const { rows } = arena.planes(file.info.channels);
    for (let count = MAX_BLOCK_FRAMES; count === MAX_BLOCK_FRAMES; ) {
      count = await file.read(rows, MAX_BLOCK_FRAMES);
      scrubUnmeasurable(rows, count);
      finder.process(rows, count);
    }
    await file.seek(0);
    return finder.finish(file.info.name).faults;
  } finally {
    arena.dispose();
  }
}

/** `text` is a list of repairs, or `auto` for whatever a pass over the file finds. */
export async function repaired(file: AudioFile, text: string): Promise<AudioFile> {
  if (text !== 'auto') return applyRepairs(file, parseRepair(text, file), []);
  const found = (await findFaults(file)).map(({ repair }) => repair).join();
  return found ? applyRepairs(file, parseRepair(found, file), [`"${file.info.name}" was repaired: ${found}.`]) : file;
}
