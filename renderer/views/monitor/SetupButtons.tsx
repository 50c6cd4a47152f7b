import type { ReactElement } from 'react';
import { Button } from '../../controls/Button.tsx';

interface SetupButtonsProps {
  readonly label: string;
  readonly setups: readonly { readonly id: string; readonly name: string }[];
  readonly chosenId: string | null;
  onChoose(id: string): void;
}

/** A button for each speaker set or headphone profile, so that a switch takes one click. */
export function SetupButtons({ label, setups, chosenId, onChoose }: SetupButtonsProps): ReactElement {
  return (
    <fieldset className="setup-buttons" aria-label={label} data-tab-group>
      {setups.map(({ id, name }) => (
        <Button key={id} help={`Listen on ${name}`} pressed={id === chosenId} onClick={(): void => onChoose(id)}>
          <span className="ellipsis">{name}</span>
        </Button>
      ))}
    </fieldset>
  );
}
