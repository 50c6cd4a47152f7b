import { ChevronDown, Copy, FolderOpen, Save, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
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
import { Menu, MenuGroup, MenuItem } from '../../controls/Menu.tsx';
import { useApp } from '../../store/app.ts';
import { copyToOtherSnapshot } from '../../store/chain.ts';
import { useProject } from '../../store/project.ts';

export function PresetMenu(): ReactElement {
  const presets = useApp((app) => app.presets);
  const current = useProject(({ chain }) => matchingPreset(presets, chain));
  const snapshot = useProject((project) => project.activeSnapshot);
  const jobs = [...new Set(presets.map((preset) => preset.job))];
  const trigger = (
    <Button className="preset-button" label={current ? `Presets: ${presetLabel(current)}` : 'Presets'} help="">
      <span className="ellipsis">{current ? presetLabel(current) : 'Presets'}</span>
      <ChevronDown aria-hidden />
    </Button>
  );
  return (
    <Menu trigger={trigger} side="right">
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
      {jobs.map((job) => (
        <MenuGroup key={job} label={job}>
          {presets
            .filter((preset) => preset.job === job)
            .map((preset) => (
              <MenuItem
                key={preset.name}
                label={presetLabel(preset)}
                detail={preset.description}
                isCurrent={preset === current}
                onSelect={(): void => loadChain(preset.chain)}
              />
            ))}
        </MenuGroup>
      ))}
    </Menu>
  );
}
