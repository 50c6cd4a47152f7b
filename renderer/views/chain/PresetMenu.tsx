import { ChevronDown, Copy, FolderOpen, Save, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ListedPreset } from '../../../main/api/schemas/project.ts';
import { attempt } from '../../actions/commands.ts';
import {
  deletePreset,
  loadChain,
  loadChainFromFile,
  matchingPreset,
  presetLabel,
  savePreset,
} from '../../actions/presets.ts';
import { Button } from '../../controls/Button.tsx';
import { Menu, MenuGroup, MenuItem, Submenu } from '../../controls/Menu.tsx';
import { useApp } from '../../store/app.ts';
import { copyToOtherSnapshot } from '../../store/chain.ts';
import { useProject } from '../../store/project.ts';

export function PresetMenu(): ReactElement {
  const presets = useApp((app) => app.presets);
  const current = useProject(({ chain }) => matchingPreset(presets, chain));
  const snapshot = useProject((project) => project.activeSnapshot);
  const factory = presets.filter((preset) => preset.isFactory);
  const own = presets.filter((preset) => !preset.isFactory);
  const jobs = [...new Set(factory.map((preset) => preset.job))];
  const item = (preset: ListedPreset): ReactElement => (
    <MenuItem
      key={preset.name}
      label={presetLabel(preset)}
      detail={preset.description}
      isCurrent={preset === current}
      onSelect={(): void => loadChain(preset.chain)}
    />
  );
  const trigger = (
    <Button className="preset-button" label={current ? `Presets: ${presetLabel(current)}` : 'Presets'} help="">
      <span className="ellipsis">{current ? presetLabel(current) : 'Presets'}</span>
      <ChevronDown aria-hidden />
    </Button>
  );
  return (
    <Menu trigger={trigger}>
      <MenuGroup>
        {jobs.map((job) => (
          <Submenu key={job} label={job[0].toUpperCase() + job.slice(1)} hasCurrent={current?.job === job}>
            {factory.filter((preset) => preset.job === job).map(item)}
          </Submenu>
        ))}
      </MenuGroup>
      {own.length > 0 && <MenuGroup label="Your presets">{own.map(item)}</MenuGroup>}
      <MenuGroup>
        <MenuItem icon={Save} label="Save as a preset…" onSelect={attempt(savePreset)} />
        {current && !current.isFactory && (
          <MenuItem
            icon={Trash2}
            label={`Delete “${presetLabel(current)}”…`}
            onSelect={attempt(() => deletePreset(current.name))}
          />
        )}
        <MenuItem icon={FolderOpen} label="Load a chain from a file…" onSelect={attempt(loadChainFromFile)} />
        <MenuItem icon={Copy} label={snapshot === 'A' ? 'Copy A to B' : 'Copy B to A'} onSelect={copyToOtherSnapshot} />
      </MenuGroup>
    </Menu>
  );
}
