import { ChevronDown, FileAudio, FilePlus, FolderOpen, History, Keyboard, Redo2, Save, Undo2 } from 'lucide-react';
import { type ReactElement, useEffect } from 'react';
import { attempt, COMMANDS } from '../../actions/commands.ts';
import { openProjectAt, projectName } from '../../actions/projects.ts';
import { Menu, MenuGroup, MenuItem } from '../../controls/Menu.tsx';
import { Logo } from '../../frame/Logo.tsx';
import { useApp } from '../../store/app.ts';
import { tell } from '../../store/notices.ts';
import { differsFromSaved, useHistory, useProject } from '../../store/project.ts';
import { useSettings } from '../../store/settings.ts';
import { CommandItem } from './CommandItem.tsx';

const RECENT_SHOWN = 6;

function Items(): ReactElement {
  const { past, future } = useHistory();
  const recent = useSettings((settings) => settings.recentProjects);
  const version = useApp((app) => app.version);
  return (
    <>
      <MenuGroup>
        <CommandItem command={COMMANDS.newProject} icon={FilePlus} />
        <CommandItem command={COMMANDS.openAudio} icon={FileAudio} />
        <CommandItem command={COMMANDS.openProject} icon={FolderOpen} />
        <CommandItem command={COMMANDS.save} icon={Save} />
        <CommandItem command={COMMANDS.saveAs} />
      </MenuGroup>
      <MenuGroup>
        <CommandItem
          command={COMMANDS.undo}
          icon={Undo2}
          label={`Undo ${past.at(-1)?.label ?? ''}`}
          disabled={!past.length}
        />
        <CommandItem
          command={COMMANDS.redo}
          icon={Redo2}
          label={`Redo ${future.at(-1)?.label ?? ''}`}
          disabled={!future.length}
        />
      </MenuGroup>
      {recent.length > 0 && (
        <MenuGroup label="Recent projects">
          {recent.slice(0, RECENT_SHOWN).map((path) => (
            <MenuItem
              key={path}
              icon={History}
              label={projectName(path)}
              onSelect={attempt(() => openProjectAt(path))}
            />
          ))}
          <MenuItem label="Clear recent" onSelect={(): void => tell('recents.clear', {})} />
        </MenuGroup>
      )}
      <MenuGroup label={`Periphon ${version}`}>
        <CommandItem command={COMMANDS.showShortcuts} icon={Keyboard} />
      </MenuGroup>
    </>
  );
}

export function ProjectMenu(): ReactElement {
  const name = useHistory((history) => projectName(history.path));
  const saved = useHistory((history) => history.saved);
  const isDirty = useProject((project) => differsFromSaved(project, saved));
  const host = useApp((app) => app.host);
  useEffect(() => {
    // On the desktop, the shell names the window.
    if (host === 'browser') document.title = `${isDirty ? '• ' : ''}${name} – Periphon`;
  }, [host, name, isDirty]);
  const trigger = (
    <button type="button" className="project-button" aria-label={`Project: ${name}${isDirty ? ', edited' : ''}`}>
      <span className="ellipsis">{name}</span>
      {isDirty && <span className="project-dirty" />}
    </button>
  );
  return (
    <div className="project">
      <Logo size={22} />
      <div className="project-names">
        <h1>Periphon</h1>
        <Menu trigger={trigger}>
          <Items />
        </Menu>
      </div>
      <ChevronDown aria-hidden />
    </div>
  );
}
