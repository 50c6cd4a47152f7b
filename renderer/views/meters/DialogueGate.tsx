import type { ReactElement } from 'react';
import { Button } from '../../controls/Button.tsx';
import { LiveText } from '../../drawing/LiveText.tsx';
import { setWatch, useWatch } from '../../store/watch.ts';

const HELP =
  "Shows the loudness of the speech alone in place of the integrated loudness, from now on. The detector is Periphon's own, not Dolby's.";

/** Switches the large loudness figure to the dialogue's. */
export function DialogueGate(): ReactElement {
  const isOn = useWatch((watch) => watch.dialogue);
  return (
    <>
      {isOn && (
        <LiveText
          className="faint"
          idleText=""
          read={({ dialogue }): string => (dialogue ? `${Math.round(100 * dialogue.speechShare)} % speech` : '')}
        />
      )}
      <Button variant="quiet" pressed={isOn} help={HELP} onClick={(): void => setWatch({ dialogue: !isOn })}>
        Dialogue
      </Button>
    </>
  );
}
