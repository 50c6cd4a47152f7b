import { AudioLines } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt } from '../../actions/commands.ts';
import { startSpeakerCheck, stopSpeakerCheck } from '../../actions/studio.ts';
import { Button } from '../../controls/Button.tsx';
import { useEngine } from '../../store/engine.ts';

export function SpeakerCheck(): ReactElement {
  const speaker = useEngine((status) => status.checkingSpeaker);
  return (
    <Button
      className="grow"
      icon={AudioLines}
      help="Plays pink noise from each speaker in turn, to check the outputs and set the trims"
      pressed={speaker !== null}
      onClick={attempt(() => (speaker === null ? startSpeakerCheck(null) : stopSpeakerCheck()))}
    >
      {speaker === null ? 'Check' : `Check: ${speaker}`}
    </Button>
  );
}
