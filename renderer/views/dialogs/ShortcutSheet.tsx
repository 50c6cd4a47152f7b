import type { ReactElement } from 'react';
import { COMMANDS, type Command, keyCaps } from '../../actions/commands.ts';
import { Dialog } from '../../controls/Dialog.tsx';
import { showSheet } from '../../store/app.ts';

type Line = readonly [label: string, keys: readonly string[]];

const linesOf = (group: Command['group']): Line[] =>
  Object.values<Command>(COMMANDS)
    .filter((command) => command.group === group)
    .map((command) => [command.label.replace('…', ''), keyCaps(command)]);

const CONTROLS: readonly Line[] = [
  ['Change a value', ['Drag', '↑', '↓']],
  ['In fine steps', ['Shift']],
  ['Back to its default', ['Double click']],
  ['Press a button, or type a value', ['Enter']],
  ['Next group of controls', ['Tab']],
  ['Within a group', ['Alt', '←', '→']],
  ['Move a stage', ['Alt', '↑', '↓']],
];

const COLUMNS: readonly Readonly<Record<string, readonly Line[]>>[] = [
  { Transport: linesOf('Transport'), View: linesOf('View') },
  { Listening: linesOf('Listening') },
  { Project: linesOf('Project'), Controls: CONTROLS },
];

function Group({ title, lines }: { title: string; lines: readonly Line[] }): ReactElement {
  return (
    <div className="shortcut-group">
      <h3 className="heading">{title}</h3>
      <dl>
        {lines.map(([label, keys]) => (
          <div key={label} className="shortcut">
            <dt className="grow">{label}</dt>
            {keys.map((key) => (
              <dd key={key}>
                <kbd>{key}</kbd>
              </dd>
            ))}
          </div>
        ))}
      </dl>
    </div>
  );
}

export function ShortcutSheet(): ReactElement {
  return (
    <Dialog title="Shortcuts" className="shortcut-sheet" onClose={(): void => showSheet(null)}>
      <div className="columns">
        {COLUMNS.map((groups) => (
          <div key={Object.keys(groups)[0]}>
            {Object.entries(groups).map(([title, lines]) => (
              <Group key={title} title={title} lines={lines} />
            ))}
          </div>
        ))}
      </div>
    </Dialog>
  );
}
