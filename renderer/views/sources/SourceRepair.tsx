import { Undo2, Wrench } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ChannelFault, FileSource } from '../../../main/api/schemas/sources.ts';
import { editSource } from '../../actions/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';

const HELP = 'Corrects this source in playback and export. Its file is not changed.';

function describe(repair: string): string {
  const [name, action, value] = repair.split(/[:=]/);
  if (action === 'invert') return `${name} inverted`;
  if (action === 'late') return `${name} ${Number(value).toFixed(2)} ms earlier`;
  return action === 'dc' ? `DC removed from ${name}` : 'whatever is found';
}

export function RemoveRepair({ source }: { source: FileSource }): ReactElement | null {
  if (!source.repair) return null;
  return (
    <Button icon={Undo2} onClick={(): void => editSource(source.id, { repair: undefined })}>
      Remove the repair
    </Button>
  );
}

interface SourceRepairProps {
  readonly source: FileSource;
  readonly name: string;
  readonly faults?: readonly ChannelFault[];
}

/** What the scan found wrong with a source's channels, and what has been done about it. */
export function SourceRepair({ source, name, faults = [] }: SourceRepairProps): ReactElement {
  const done = source.repair?.split(',') ?? [];
  const all = [...done.filter((repair) => repair !== 'auto'), ...faults.map(({ repair }) => repair)];
  return (
    <>
      {faults.length > 0 && (
        <Message text={faults.map(({ message }) => message.replace(`"${name}"`, 'It')).join(' ')}>
          <Button icon={Wrench} help={HELP} onClick={(): void => editSource(source.id, { repair: all.join() })}>
            Repair
          </Button>
        </Message>
      )}
      {source.repair && (
        <Message kind="note" text={`Repaired: ${[...new Set(done.map(describe))].join(', ')}.`}>
          <RemoveRepair source={source} />
        </Message>
      )}
    </>
  );
}
