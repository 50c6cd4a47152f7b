import type { ChainItem } from '../../main/api/schemas/chain.ts';
import type { ListedPreset } from '../../main/api/schemas/project.ts';
import { call } from '../client/client.ts';
import { useApp } from '../store/app.ts';
import { toItem } from '../store/chain.ts';
import { editProject, useProject } from '../store/project.ts';
import { askChoice, askText } from '../store/questions.ts';
import { pickToOpen } from './pick-files.ts';

export const presetLabel = (preset: ListedPreset): string => preset.label ?? preset.name;

const withoutIds = (chain: readonly ChainItem[]): ChainItem[] =>
  chain.map(({ type, params, bypass }) => ({ type, params, bypass }));

export function matchingPreset(
  presets: readonly ListedPreset[],
  chain: readonly ChainItem[],
): ListedPreset | undefined {
  const text = JSON.stringify(withoutIds(chain));
  return presets.findLast((preset) => JSON.stringify(withoutIds(preset.chain)) === text);
}

export function loadChain(chain: readonly ChainItem[]): void {
  editProject('loading a preset', { chain: chain.map(toItem) });
}

export async function loadChainFromFile(): Promise<void> {
  const [path] = await pickToOpen('project');
  if (path !== undefined) loadChain((await call('project.open', { path })).chain);
}

export async function refreshPresets(): Promise<void> {
  useApp.setState({ presets: await call('presets.list', {}) });
}

async function confirm(action: string, name: string): Promise<boolean> {
  const text = `This cannot be undone for “${name}”.`;
  return (await askChoice({ title: `${action} the preset?`, text, choices: ['Cancel', action] })) === action;
}

export async function savePreset(): Promise<void> {
  const name = await askText({
    title: 'Save the chain as a preset',
    label: 'Name',
    initial: '',
    hint: 'The command line takes this name after --preset.',
    confirm: 'Save',
  });
  if (name === null) return;
  const isTaken = useApp.getState().presets.some((preset) => preset.name === name && !preset.isFactory);
  if (isTaken && !(await confirm('Replace', name))) return;
  const preset = { name, job: 'user', description: '', chain: withoutIds(useProject.getState().chain) };
  useApp.setState({ presets: await call('presets.save', { preset }) });
}

export async function deletePreset(name: string): Promise<void> {
  if (await confirm('Delete', name)) useApp.setState({ presets: await call('presets.delete', { name }) });
}
