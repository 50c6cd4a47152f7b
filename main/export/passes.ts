/**
 * Writes a programme at the right level in as few passes as it can. Audio goes straight to the file until a block
 * would clip. From there, or from the start if the level has to be measured first, it goes to a spool (a temporary file of floats); the last
 * pass renders again only what came before the spool.
 */
import { tmpdir } from 'node:os';
import { dirname } from 'node:path';
import { noAudioError } from '../files/audio/open.ts';
import { isStream } from '../files/io/output-file.ts';
import type { Block, Blocks } from '../render/blocks.ts';
import type { Programme } from '../render/programme.ts';
import type { Deliverables } from './deliverables.ts';
import type { Progress, RenderJob } from './job.ts';
import { chooseLevel, type LevelChoice, type LevelSetting, levelled, type Reading, UNCHANGED } from './level.ts';
import { LoudnessGate } from './loudness-gate.ts';
import { measure } from './measure.ts';
import { Spool } from './spool.ts';

export interface Passes {
  readonly job: RenderJob;
  readonly programme: Programme;
  readonly deliverables: Deliverables;
  readonly progress: Progress;
  /** Called whenever writing starts from the beginning. The function that it returns is called with each written block. */
  readonly watchOutput: () => ((block: Block) => void) | undefined;
}

const subjectOf = ({ output }: RenderJob): string => (output === '-' ? 'The output' : `"${output}"`);

function meter(
  { job, programme: { sampleRate, layout, audition }, progress }: Passes,
  gate: LoudnessGate,
  blocks: Blocks,
  each?: (block: Block, peak: number) => Promise<void> | undefined,
): Promise<Reading> {
  return measure(job.options, gate, [{ sampleRate, layout, blocks, audition }], (block, peak) => {
    progress.advance(block.frames);
    return each?.(block, peak);
  });
}

async function startWriting(passes: Passes, frames: number | null): Promise<(block: Block) => Promise<void>> {
  await passes.deliverables.startAudio(passes.programme, frames);
  const watch = passes.watchOutput();
  return (block) => {
    watch?.(block);
    return passes.deliverables.write(block);
  };
}

/** Sets the level of a programme whose first `repeatedFrames` are not in the spool, and writes it. */
async function levelAndWrite(
  passes: Passes,
  gate: LoudnessGate,
  spool: Spool,
  reading: Reading,
  repeatedFrames: number,
  frames: number,
): Promise<LevelChoice> {
  const { job, programme, progress } = passes;
  const { sampleRate, layout } = programme;
  const whole = async function* (isLastReading = false): Blocks {
    yield* programme.repeat(repeatedFrames);
    yield* spool.blocks(isLastReading);
  };
  const measureAt = (setting: LevelSetting): Promise<Reading> => {
    progress.beginPass(frames, 0.25);
    return meter(passes, gate, levelled(whole(), setting, sampleRate, layout));
  };
  const choice = await chooseLevel(subjectOf(job), job.options, reading, measureAt, !programme.audition);
  progress.beginPass(frames, 1);
  const write = await startWriting(passes, frames);
  for await (const block of levelled(whole(true), choice, sampleRate, layout)) {
    await write(block);
    progress.advance(block.frames);
  }
  return choice;
}

export async function writeProgramme(passes: Passes, firstPass: Blocks): Promise<LevelChoice & { frames: number }> {
  const { job, programme, deliverables, progress } = passes;
  const { options, output } = job;
  const { expectedFrames, estimatedFrames } = programme;
  const canClip = options.depth !== '32f' && programme.canPassFullScale;
  const canStartAgain = options.onClip === 'fail' || !(programme.source.isPipe || isStream(output));
  const measuresFirst = options.loudnessLufs !== null || options.truePeakDbtp !== null || (canClip && !canStartAgain);
  const openSpool = (): Spool =>
    new Spool(isStream(output) ? tmpdir() : dirname(output), programme.layout.speakers.length, true);
  // Started even when nothing is written yet, so that an output that cannot be written is refused before the work.
  const write = measuresFirst && isStream(output) ? null : await startWriting(passes, expectedFrames);
  const gate = new LoudnessGate(options);
  let spool: Spool | undefined;
  let written = 0;
  let frames = 0;
  const switchToSpool = async (block: Block): Promise<void> => {
    await deliverables.dropAudio();
    spool = openSpool();
    progress.beginPass(estimatedFrames && estimatedFrames - written, 0.6);
    await spool.write(block);
  };
  try {
    progress.beginPass(estimatedFrames, canClip ? 0.95 : 1);
    const reading = await meter(passes, gate, firstPass, (block, peak) => {
      frames += block.frames;
      if (spool) return spool.write(block);
      if (measuresFirst || !write || (canClip && peak > 1)) return switchToSpool(block);
      written += block.frames;
      return write(block);
    });
    if (frames === 0) throw noAudioError(job.input);
    const choice = spool ? await levelAndWrite(passes, gate, spool, reading, written, frames) : UNCHANGED;
    await deliverables.finishAudio();
    return { ...choice, warnings: [...gate.warnings(subjectOf(job)), ...choice.warnings], frames };
  } finally {
    await spool?.dispose();
  }
}

/** Writes audio whose level was set together with other files'. */
export async function writeLevelled(passes: Passes, blocks: Blocks, expectedFrames: number | null): Promise<number> {
  const write = await startWriting(passes, expectedFrames);
  let frames = 0;
  for await (const block of blocks) {
    await write(block);
    frames += block.frames;
    passes.progress.advance(block.frames);
  }
  if (frames === 0) throw noAudioError(passes.job.input);
  await passes.deliverables.finishAudio();
  return frames;
}
