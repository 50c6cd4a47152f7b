import { FileAudio, Folder, FolderOpen, History, Mic, Music, Plus } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt, COMMANDS } from '../../actions/commands.ts';
import { addAudio, addLiveInput, DEMO_PATH, openAudio, openFolder } from '../../actions/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Menu, MenuGroup, MenuItem } from '../../controls/Menu.tsx';
import { fileName } from '../../format.ts';
import { useProject } from '../../store/project.ts';
import { useSettings } from '../../store/settings.ts';
import { CommandItem } from '../transport/CommandItem.tsx';
import { MixOffer, ModeSwitch } from './MixOffer.tsx';
import { SourceRow } from './SourceRow.tsx';
import './sources.css';

const RECENT_SHOWN = 8;

function AddMenu(): ReactElement {
  const recent = useSettings((settings) => settings.recentAudio);
  return (
    <Menu trigger={<Button icon={Plus} variant="quiet" label="Add a source" help="" />}>
      <MenuGroup>
        <CommandItem command={COMMANDS.openAudio} icon={FileAudio} />
        <MenuItem icon={Folder} label="Open a folder…" onSelect={attempt(openFolder)} />
        <MenuItem icon={Mic} label="Live input" onSelect={addLiveInput} />
        <MenuItem icon={Music} label="The demo" onSelect={attempt(() => addAudio([DEMO_PATH]))} />
      </MenuGroup>
      {recent.length > 0 && (
        <MenuGroup label="Recent">
          {recent.slice(0, RECENT_SHOWN).map((path) => (
            <MenuItem key={path} icon={History} label={fileName(path)} onSelect={attempt(() => addAudio([path]))} />
          ))}
        </MenuGroup>
      )}
    </Menu>
  );
}

export function SourcesPanel(): ReactElement {
  const sources = useProject((project) => project.sources);
  const activeId = useProject((project) => project.activeSourceId);
  const hasOwnAudio = sources.some((source) => source.kind === 'live' || source.path !== DEMO_PATH);
  return (
    <section className="sources" aria-label="Sources">
      <div className="panel-header" data-tab-group>
        <h2 className="heading">Sources</h2>
        <ModeSwitch />
        <Button icon={FolderOpen} variant="quiet" label="Open audio" onClick={attempt(openAudio)} />
        <AddMenu />
      </div>
      <div className="sources-body" data-tab-group>
        <MixOffer />
        <ul>
          {sources.map((source) => (
            <SourceRow key={source.id} source={source} isActive={source.id === activeId} />
          ))}
        </ul>
        {!hasOwnAudio && (
          <button type="button" className="invitation" onClick={attempt(openAudio)}>
            Drop a recording here, or browse
          </button>
        )}
      </div>
    </section>
  );
}
