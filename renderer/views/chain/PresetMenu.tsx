import { ChevronDown, Copy, FolderOpen, Save, Trash2, WandSparkles } from 'lucide-react';
import type { ReactElement } from 'react';
import type { ListedPreset } from '../../../main/api/schemas/project.ts';
import { attempt } from '../../actions/commands.ts';
import {
  deletePreset,
  loadChainFromFile,
  loadPreset,
  loadStemPresets,
  matchingPreset,
  presetLabel,
  savePreset,
} from '../../actions/presets.ts';
import { copyOwnChain } from '../../actions/source-chains.ts';
import { Button } from '../../controls/Button.tsx';
import { Menu, MenuGroup, MenuItem, Submenu } from '../../controls/Menu.tsx';
import { fileName } from '../../format.ts';
import { useApp } from '../../store/app.ts';
import { copyToOtherSnapshot } from '../../store/chain.ts';
import { useProject } from '../../store/project.ts';
import { type ChainPart, filesOf, isMixing, shownChainOf } from '../../store/shown-chain.ts';

/** A longer menu would be of no use. */
const MOST_SOURCES_LISTED = 200;

function CopyToSources(): ReactElement | null {
  const project = useProject();
  const others = filesOf(project).filter(({ id }) => id !== project.activeSourceId);
  if (others.length === 0) return null;
  return (
    <Submenu label="Copy this chain to" hasCurrent={false}>
      <MenuItem label="All the other sources" onSelect={(): void => copyOwnChain(null)} />
      {others.slice(0, MOST_SOURCES_LISTED).map(({ id, path }) => (
        <MenuItem key={id} label={fileName(path)} onSelect={(): void => copyOwnChain(id)} />
      ))}
    </Submenu>
  );
}

export function PresetMenu({ part }: { part: ChainPart }): ReactElement {
  const presets = useApp((app) => app.presets);
  const current = useProject((project) => matchingPreset(presets, shownChainOf(project)[part] ?? []));
  const isMix = useProject(isMixing);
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
      onSelect={(): void => loadPreset(part, preset)}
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
      {isMix && (
        <MenuItem
          icon={WandSparkles}
          label="Stem presets for all stems"
          detail="Vocals, drums, bass or the rest, by each file’s name."
          onSelect={loadStemPresets}
        />
      )}
      {own.length > 0 && <MenuGroup label="Your presets">{own.map(item)}</MenuGroup>}
      <MenuGroup>
        <MenuItem icon={Save} label="Save as a preset…" onSelect={attempt(() => savePreset(part))} />
        {current && !current.isFactory && (
          <MenuItem
            icon={Trash2}
            label={`Delete “${presetLabel(current)}”…`}
            onSelect={attempt(() => deletePreset(current.name))}
          />
        )}
        <MenuItem
          icon={FolderOpen}
          label="Load a chain from a file…"
          onSelect={attempt(() => loadChainFromFile(part))}
        />
        {part === 'own' && <CopyToSources />}
        <MenuItem icon={Copy} label={snapshot === 'A' ? 'Copy A to B' : 'Copy B to A'} onSelect={copyToOtherSnapshot} />
      </MenuGroup>
    </Menu>
  );
}
