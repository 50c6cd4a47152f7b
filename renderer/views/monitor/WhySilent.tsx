import { type ReactElement, useEffect, useState } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { audibleSpeakers } from '../../../main/plan/studio/solo.ts';
import { Message } from '../../controls/Message.tsx';
import { useEngine } from '../../store/engine.ts';
import { subscribeToMeters } from '../../store/meter-feed.ts';
import { useListening } from '../../store/monitor.ts';

/** −100 dBFS. */
const SILENT_RMS = 1e-5;
const CANCELLING_CORRELATION = -0.999;
/** Half a second, so that a rest in the music shows no message. */
const STEADY_FRAMES = 15;

/** Silence under moving meters that comes from the signal, which the engine's plan cannot foresee. */
function causeIn({ playing, input, output, correlation }: MeterFrame): string | null {
  const { listenTo, soloed, muted } = useListening.getState();
  if (!playing || output.rms.every((rms) => rms < SILENT_RMS)) return null;
  if (soloed.length + muted.length === 0) {
    return listenTo === 'mono' && (correlation ?? 0) < CANCELLING_CORRELATION ? 'Left and right cancel in mono.' : null;
  }
  const levels = listenTo === 'source' ? input : output;
  const layout = parseLayout(levels.layout);
  const audible = audibleSpeakers(layout, { soloed: listenTo === 'source' ? [] : soloed, muted });
  if (audible.length === 0 || audible.some((one) => levels.rms[layout.speakers.indexOf(one)] >= SILENT_RMS))
    return null;
  return `There is no signal on ${audible.map(({ name }) => name).join(', ')}, and nothing else is on.`;
}

function useSignalCause(): string | null {
  const [shown, setShown] = useState<string | null>(null);
  useEffect(() => {
    let [last, frameCount]: [string | null, number] = [null, 0];
    return subscribeToMeters((frame) => {
      const cause = causeIn(frame);
      frameCount = cause === last ? frameCount + 1 : 0;
      last = cause;
      if (frameCount === 0 || frameCount === STEADY_FRAMES) setShown(frameCount === 0 ? null : cause);
    });
  }, []);
  return shown;
}

/** Says why nothing is heard, or why a solo is not. */
export function WhySilent(): ReactElement | null {
  const isMuted = useListening((listening) => listening.mute);
  const ignoresSolo = useListening(({ listenTo, soloed }) => listenTo === 'source' && soloed.length > 0);
  const ofPlan = useEngine((status) => status.silence);
  const ofSignal = useSignalCause();
  const cause = isMuted ? 'The monitor is muted.' : (ofPlan ?? ofSignal);
  if (cause) return <Message text={`Silent: ${cause.replace(/^[A-Z](?=[a-z])/, (letter) => letter.toLowerCase())}`} />;
  return ignoresSolo ? <Message kind="note" text="Source ignores solos." /> : null;
}
