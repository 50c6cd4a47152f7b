import { isElevated, isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { audibleSpeakers } from '../../plan/studio/solo.ts';
import type { Monitor } from '../realtime/monitor.ts';

const EACH_SPEAKER_S = 2;

/** Clockwise from the front left at ear level, then the heights, then the subwoofer. */
function placeInSequence(speaker: Speaker): number {
  if (isLfe(speaker)) return 720;
  return (isElevated(speaker) ? 360 : 0) + ((405 - speaker.azimuthDeg) % 360);
}

/** Walks noise round the speakers that are not silenced: solo one to hold it there. */
export class SpeakerCheck {
  speaker: string | null = null;
  private sequence: readonly string[] = [];
  private mix: Monitor['mix'] | null = null;

  /** Called as the audio is made. Returns whether the speaker has changed. */
  advance(monitor: Monitor, playedS: number): boolean {
    const { mix } = monitor;
    if (mix !== this.mix) {
      this.mix = mix;
      const held = mix.room.speakers.find(({ name }) => name === mix.settings.heldSpeaker);
      const speakers = (held ? [held] : audibleSpeakers(mix.room, mix.settings)).sort(
        (a, b) => placeInSequence(a) - placeInSequence(b),
      );
      this.sequence = speakers.map(({ name }) => name);
    }
    const before = this.speaker;
    this.speaker = this.sequence[Math.floor(playedS / EACH_SPEAKER_S) % this.sequence.length] ?? null;
    monitor.check(this.speaker);
    return this.speaker !== before;
  }
}
