import { isElevated, isLfe, type Speaker } from '../../dsp/core/layouts.ts';
import type { Monitor } from './signal/monitor.ts';
import { audibleSpeakers } from './signal/monitor-plan.ts';

const EACH_SPEAKER_S = 2;

/** Clockwise from the front left at ear level, then the heights, then the subwoofer. */
function placeInWalk(speaker: Speaker): number {
  if (isLfe(speaker)) return 720;
  return (isElevated(speaker) ? 360 : 0) + ((405 - speaker.azimuthDeg) % 360);
}

/** Walks noise round the speakers that are not silenced: solo one to hold it there. */
export class SpeakerCheck {
  speaker: string | null = null;
  private walk: readonly string[] = [];
  private plan: Monitor['plan'] | null = null;

  /** Called as the audio is made. Returns whether the speaker has changed. */
  advance(monitor: Monitor, playedS: number): boolean {
    const { plan } = monitor;
    if (plan !== this.plan) {
      this.plan = plan;
      const speakers = audibleSpeakers(plan.room, plan.settings).sort((a, b) => placeInWalk(a) - placeInWalk(b));
      this.walk = speakers.map(({ name }) => name);
    }
    const before = this.speaker;
    this.speaker = this.walk[Math.floor(playedS / EACH_SPEAKER_S) % this.walk.length] ?? null;
    monitor.check(this.speaker);
    return this.speaker !== before;
  }
}
