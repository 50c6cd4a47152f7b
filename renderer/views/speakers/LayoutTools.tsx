import { Plus, Save, Trash2 } from 'lucide-react';
import { type FormEvent, type ReactElement, useState } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { type Layout, layoutLabel, type Speaker, STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { Button } from '../../controls/Button.tsx';
import { Menu, MenuItem } from '../../controls/Menu.tsx';
import { Popover } from '../../controls/Popover.tsx';
import { Select } from '../../controls/Select.tsx';
import { notify, reportError } from '../../store/notices.ts';
import { deleteLayout, saveLayout, useSettings } from '../../store/settings.ts';
import { addableSpeakers, describePlace, distanceOf } from './layout-edits.ts';
import { setSpeakers } from './room.ts';

function SavedLayouts({ layout }: { layout: Layout }): ReactElement {
  const saved = useSettings((settings) => settings.layouts);
  const [name, setName] = useState('');
  const save = (event: FormEvent): void => {
    event.preventDefault();
    saveLayout(name.trim(), layout.name);
    notify(`Saved the layout as "${name.trim()}".`);
    setName('');
  };
  return (
    <div className="stack saved-layouts">
      <form className="row" onSubmit={save}>
        <input
          className="text-field grow"
          aria-label="Layout name"
          placeholder="Name, such as Studio B"
          maxLength={200}
          value={name}
          onChange={(event): void => setName(event.target.value)}
        />
        <Button type="submit" variant="primary" disabled={name.trim() === ''}>
          Save
        </Button>
      </form>
      {saved.map((entry) => (
        <div key={entry.name} className="row">
          <span className="grow ellipsis">{entry.name}</span>
          <Button
            variant="quiet"
            icon={Trash2}
            label={`Delete layout ${entry.name}`}
            onClick={(): void => deleteLayout(entry.name)}
          />
        </div>
      ))}
      <p className="faint">On the command line:</p>
      <code>layout={layout.name}</code>
    </div>
  );
}

/** Choosing, extending and saving the layout. */
export function LayoutTools({ layout, onAdd }: { layout: Layout; onAdd(name: string): void }): ReactElement {
  const saved = useSettings((settings) => settings.layouts);
  const { speakers } = layout;
  const options = [
    ...saved.map((entry) => ({ value: `saved ${entry.name}`, label: entry.name, group: 'Saved', text: entry.layout })),
    ...STANDARD_LAYOUTS.map(({ name }) => ({ value: name, label: name, group: 'Standard', text: name })),
  ];
  const choose = (value: string): void => {
    try {
      setSpeakers(parseLayout(options.find((option) => option.value === value)?.text ?? layout.name).speakers);
    } catch (error) {
      reportError(error);
    }
  };
  const add = (speaker: Speaker): void => {
    const isPlaced = speakers.some((other) => other.distanceM !== undefined);
    setSpeakers([...speakers, isPlaced ? { ...speaker, distanceM: distanceOf(speakers[0]) } : speaker]);
    onAdd(speaker.name);
  };

  return (
    <>
      <Select
        label="Speaker layout"
        value={options.find(({ text }) => text === layout.name)?.value ?? layoutLabel(layout)}
        options={options}
        onChange={choose}
      />
      <Menu trigger={<Button icon={Plus} label="Add a speaker" disabled={speakers.length >= MAX_CHANNELS} />}>
        {addableSpeakers(speakers).map((speaker) => (
          <MenuItem
            key={speaker.name}
            label={speaker.name}
            aside={describePlace(speaker)}
            onSelect={(): void => add(speaker)}
          />
        ))}
      </Menu>
      <Popover title="Saved layouts" side="bottom" trigger={<Button icon={Save} label="Save the layout" />}>
        <SavedLayouts layout={layout} />
      </Popover>
    </>
  );
}
