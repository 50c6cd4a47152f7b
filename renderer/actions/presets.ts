import type { ChainItem } from '../../main/api/schemas/chain.ts';
import type { ListedPreset } from '../../main/api/schemas/project.ts';
import { DELIVERY_TARGETS, optionsOfDelivery } from '../../main/plan/delivery.ts';
import { call } from '../client/client.ts';
import { fileName } from '../format.ts';
import { showSheet, useApp } from '../store/app.ts';
import { toItem, withMixLayout } from '../store/chain.ts';
import { editProject, useProject } from '../store/project.ts';
import { askChoice, askText } from '../store/questions.ts';
import { type ChainPart, setChainPart, shownChain } from '../store/shown-chain.ts';
import { pickToOpen } from './pick-files.ts';
import { editFiles } from './source-chains.ts';

const STEMS_JOB = 'stems';
/** Separators call the accompaniment "no_vocals", and backing vocals belong with it too. */
const STEM_NAMES: readonly (readonly [string, RegExp])[] = [
  ['stem-other', /(^|[^a-z])no[ _-]?(vocals?|drums?|bass)|instrumental|backing|bassoon/i],
  ['stem-vocals', /vocal|vox|voice/i],
  ['stem-drums', /drum|perc|kick|snare/i],
  ['stem-bass', /bass/i],
];

export const presetLabel = (preset: ListedPreset): string => preset.label ?? preset.name;

const withoutIds = (chain: readonly ChainItem[]): ChainItem[] =>
  chain.map(({ type, params, bypass, automation }) => ({ type, params, bypass, automation }));

const isDeliveryOnly = ({ delivery, chain }: ListedPreset): boolean => delivery !== undefined && chain.length === 0;

export function matchingPreset(
  presets: readonly ListedPreset[],
  chain: readonly ChainItem[],
): ListedPreset | undefined {
  const text = JSON.stringify(withoutIds(chain));
  return presets.findLast((preset) => !isDeliveryOnly(preset) && JSON.stringify(withoutIds(preset.chain)) === text);
}

const fittedToMix = (chain: readonly ChainItem[]): ChainItem[] => chain.map(withMixLayout).map(toItem);

function loadChain(part: ChainPart, { chain, job }: Pick<ListedPreset, 'chain'> & { job?: string }): void {
  setChainPart('loading a preset', part, job === STEMS_JOB ? fittedToMix(chain) : chain.map(toItem));
}

/** A preset that is only a delivery target leaves the chain as it is, and opens the export dialog. */
export function loadPreset(part: ChainPart, preset: ListedPreset): void {
  if (!isDeliveryOnly(preset)) loadChain(part, preset);
  if (!preset.delivery) return;
  const exportOptions = { ...useProject.getState().exportOptions, ...optionsOfDelivery(preset.delivery) };
  editProject('choosing a delivery target', {
    exportOptions,
    targetLufs: DELIVERY_TARGETS[preset.delivery].loudnessLufs,
  });
  if (isDeliveryOnly(preset)) showSheet('export');
}

export async function loadChainFromFile(part: ChainPart): Promise<void> {
  const [path] = await pickToOpen('project');
  if (path !== undefined) loadChain(part, await call('project.open', { path }));
}

/** Gives each stem the factory preset that its file's name suggests. */
export function loadStemPresets(): void {
  const { presets } = useApp.getState();
  editFiles('loading the stem presets', ({ path }) => {
    const name = STEM_NAMES.find(([, pattern]) => pattern.test(fileName(path)))?.[0] ?? 'stem-other';
    const preset = presets.find((one) => one.isFactory && one.name === name);
    return preset ? { chain: fittedToMix(preset.chain) } : null;
  });
}

export async function refreshPresets(): Promise<void> {
  useApp.setState({ presets: await call('presets.list', {}) });
}

async function confirm(action: string, name: string): Promise<boolean> {
  const text = `This cannot be undone for “${name}”.`;
  return (await askChoice({ title: `${action} the preset?`, text, choices: ['Cancel', action] })) === action;
}

export async function savePreset(part: ChainPart): Promise<void> {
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
  const preset = { name, job: 'user', description: '', chain: withoutIds(shownChain()[part] ?? []) };
  useApp.setState({ presets: await call('presets.save', { preset }) });
}

export async function deletePreset(name: string): Promise<void> {
  if (await confirm('Delete', name)) useApp.setState({ presets: await call('presets.delete', { name }) });
}
