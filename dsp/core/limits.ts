import { PeriphonError } from './errors.ts';

/** Speakers in a layout. */
export const MAX_CHANNELS = 32;
/** Channels in a file, where they are tracks or Ambisonics and not speakers. */
export const MAX_TRACKS = 128;
export const MAX_AMBISONIC_ORDER = 7;
export const MIN_SAMPLE_RATE_HZ = 8000;
export const MAX_SAMPLE_RATE_HZ = 384_000;
export const MAX_STAGES = 32;
/** Sources that sound together in a mix. */
export const MAX_STEMS = 128;
/** For one parameter of one stage. */
export const MAX_AUTOMATION_POINTS = 10_000;
export const MAX_MARKERS = 1000;
/** The latest time for a stem's start, an automation point or a marker. */
export const MAX_TIME_S = 24 * 3600;
export const MAX_SOFA_BYTES = 512 * 2 ** 20;
export const MAX_IMPULSE_RESPONSE_S = 10;
/** Project, preset and EQ files. */
export const MAX_TEXT_FILE_BYTES = 4 * 2 ** 20;
/** The most that a stage is asked to process in one call. */
export const MAX_BLOCK_FRAMES = 2048;

/** Refuses audio outside the limits. `subject` starts the sentence: a quoted file name, say. */
export function checkAudioLimits(subject: string, sampleRate: number, channelCount: number): void {
  if (!(channelCount >= 1 && channelCount <= MAX_TRACKS)) {
    throw new PeriphonError(
      `${subject} has ${channelCount} channels, and the limit is 1 to ${MAX_CHANNELS} speakers or ${MAX_TRACKS} tracks; split it or export it again.`,
    );
  }
  if (!(sampleRate >= MIN_SAMPLE_RATE_HZ && sampleRate <= MAX_SAMPLE_RATE_HZ)) {
    throw new PeriphonError(
      `${subject} has a sample rate of ${sampleRate} Hz, and the limit is 8 to 384 kHz; resample it first.`,
    );
  }
}
