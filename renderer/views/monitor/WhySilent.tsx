import { type ReactElement, useEffect, useState } from 'react';
import { Message } from '../../controls/Message.tsx';
import { useEngine } from '../../store/engine.ts';
import { subscribeToMeters } from '../../store/meter-feed.ts';
import { useListening } from '../../store/monitor.ts';
import { silenceCause } from './silence-cause.ts';

/** Half a second, so that a rest in the music shows no message. */
const STEADY_FRAMES = 15;

function useSignalCause(): string | null {
  const [shown, setShown] = useState<string | null>(null);
  useEffect(() => {
    let frameCount = 0;
    return subscribeToMeters((frame) => {
      const cause = silenceCause(frame, useListening.getState());
      frameCount = cause === null ? 0 : frameCount + 1;
      // The wording follows the music, so it is renewed no faster than it can be read.
      if (frameCount % STEADY_FRAMES === 0) setShown(cause);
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
