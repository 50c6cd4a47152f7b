/** From an empty page to a working window. */
import type { Hello } from '../../main/api/contract.ts';
import { call, connect, listen, useLink } from '../client/client.ts';
import { useApp } from '../store/app.ts';
import { refreshDevices, takeStatus, useEngine } from '../store/engine.ts';
import { useExports } from '../store/exports.ts';
import { notify } from '../store/notices.ts';
import { loadProject } from '../store/project.ts';
import { askChoice } from '../store/questions.ts';
import { useSettings } from '../store/settings.ts';
import { attempt, runMenuAction } from './commands.ts';
import { listenToKeyboard } from './keyboard.ts';
import { openPaths } from './open.ts';
import { refreshPresets } from './presets.ts';
import { projectName, replaceProject, starterProject } from './projects.ts';
import { followPlayback, followUnsavedWork, isDirty, resync } from './sync.ts';

async function offerRecovery({ path, project }: NonNullable<Hello['recovery']>): Promise<void> {
  const choice = await askChoice({
    title: 'Restore unsaved work?',
    text: `Periphon closed before the last changes to “${projectName(path)}” were saved.`,
    choices: ['Discard', 'Restore'],
  });
  // Dismissing the question must not lose the work.
  if (choice !== 'Discard') await replaceProject(project, path, false);
}

async function openFirstProject(hello: Hello): Promise<void> {
  useSettings.setState(hello.settings);
  loadProject(starterProject(), null);
  followPlayback();
  listenToKeyboard();
  listen('menu', runMenuAction);
  listen('openPaths', (paths) => attempt(() => openPaths(paths))());
  useEngine.subscribe((status, before) => status.state === 'fault' && before.state !== 'fault' && refreshDevices());
  // The desktop asks through its menu's `askToClose`.
  if (hello.host === 'browser') addEventListener('beforeunload', (event) => isDirty() && event.preventDefault());
  useApp.setState({ isReady: true });
  for (const warning of hello.warnings) notify(warning, 'problem');
  if (hello.recovery) await offerRecovery(hello.recovery);
  followUnsavedWork();
  await openPaths(hello.openPaths);
}

async function greet(): Promise<void> {
  const hello = await call('app.hello', { isReconnect: useApp.getState().isReady });
  const { version, host, platform, defaultFolder } = hello;
  useApp.setState({ version, host, platform, defaultFolder });
  takeStatus(hello.status);
  useExports.setState({ jobs: hello.exports });
  refreshDevices();
  attempt(refreshPresets)();
  if (useApp.getState().isReady) resync();
  else await openFirstProject(hello);
}

export function start(): void {
  useLink.subscribe(({ state }) => state === 'open' && attempt(greet)());
  connect();
}
