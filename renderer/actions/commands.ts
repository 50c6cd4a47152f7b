/** What the keyboard and the menus can do. The sheet of shortcuts is made from this list. */

import { groupOf, type SpeakerGroup } from '../../dsp/core/layouts.ts';
import type { MenuAction } from '../../main/api/contract.ts';
import { showSheet, showTab } from '../store/app.ts';
import { switchSnapshot } from '../store/chain.ts';
import { setListening, stepSolo, toggleSolo, useListening } from '../store/monitor.ts';
import { reportError } from '../store/notices.ts';
import { usePlan } from '../store/plan.ts';
import { redo, undo, useProject } from '../store/project.ts';
import { chooseNextSpeakerSet } from '../store/speaker-sets.ts';
import { currentStudio, setStudio } from '../store/studio.ts';
import { zoomTimeline } from '../store/timeline.ts';
import { addMarker, goToMarker } from './markers.ts';
import { closeWindow, newProject, openProject, saveProject, saveProjectAs } from './projects.ts';
import { openAudio, stepSource } from './sources.ts';
import { markRegion, seekBy, toggleLoop, togglePlay, toStart } from './transport.ts';

export interface Command {
  readonly label: string;
  readonly group: 'Transport' | 'Listening' | 'View' | 'Project';
  /** `Mod` is Ctrl, or ⌘ on a Mac. The first is the one shown. */
  readonly keys: readonly string[];
  run(): unknown;
}

const SEEK_STEP_S = 5;

function soloGroup(group: SpeakerGroup): void {
  const { speakers } = usePlan.getState().output;
  toggleSolo(speakers.filter((speaker) => groupOf(speaker) === group).map(({ name }) => name));
}

const inGroup =
  (group: Command['group']) =>
  (label: string, keys: string, run: Command['run']): Command => ({ label, group, keys: keys.split(' '), run });
const [transport, listening, view, project] = (['Transport', 'Listening', 'View', 'Project'] as const).map(inGroup);

export const COMMANDS = {
  togglePlay: transport('Play or pause', 'Space', togglePlay),
  toStart: transport('Go to the start', 'Home', toStart),
  back: transport(`Back ${SEEK_STEP_S} s`, 'ArrowLeft', () => seekBy(-SEEK_STEP_S)),
  forward: transport(`Forward ${SEEK_STEP_S} s`, 'ArrowRight', () => seekBy(SEEK_STEP_S)),
  previousSource: transport('Previous source', 'P', () => stepSource(-1)),
  nextSource: transport('Next source', 'N', () => stepSource(1)),
  toggleLoop: transport('Loop', 'L', toggleLoop),
  markIn: transport('Start the region here', 'I', () => markRegion('start')),
  markOut: transport('End the region here', 'O', () => markRegion('end')),
  addMarker: transport('Add a marker', 'K', addMarker),
  previousMarker: transport('Previous marker', '[', () => goToMarker(-1)),
  nextMarker: transport('Next marker', ']', () => goToMarker(1)),

  source: listening('Source', '1', () => setListening({ listenTo: 'source' })),
  processed: listening('Processed', '2', () => setListening({ listenTo: 'processed' })),
  foldDown: listening('Fold-down', '3', () => setListening({ listenTo: 'foldDown' })),
  mono: listening('Mono', '4', () => setListening({ listenTo: 'mono' })),
  output: listening('Speakers or headphones', 'H', () =>
    setStudio({ listenOn: currentStudio().listenOn === 'speakers' ? 'headphones' : 'speakers' }),
  ),
  nextSpeakerSet: listening('Next speaker set', 'R', chooseNextSpeakerSet),
  dim: listening('Dim', 'D', () => setListening({ dim: !useListening.getState().dim })),
  mute: listening('Mute', 'M', () => setListening({ mute: !useListening.getState().mute })),
  soloFront: listening('Solo the fronts', 'F', () => soloGroup('front')),
  soloSurround: listening('Solo the surrounds', 'S', () => soloGroup('surround')),
  soloHeight: listening('Solo the heights', 'T', () => soloGroup('height')),
  soloLfe: listening('Solo the LFE', 'E', () => soloGroup('lfe')),
  soloPrevious: listening('Solo the previous channel', 'Q', () => stepSolo(-1)),
  soloNext: listening('Solo the next channel', 'W', () => stepSolo(1)),
  clearSolos: listening('Clear solos and mutes', 'C', () => setListening({ soloed: [], muted: [] })),
  snapshot: listening('Snapshot A or B', 'B', () =>
    switchSnapshot(useProject.getState().activeSnapshot === 'A' ? 'B' : 'A'),
  ),

  speakersTab: view('Speakers', '7', () => showTab('Speakers')),
  matrixTab: view('Matrix', '8', () => showTab('Matrix')),
  analysisTab: view('Analysis', '9', () => showTab('Analysis')),
  pictureTab: view('Picture, for a video', 'V', () => showTab('Picture')),
  zoomIn: view('Zoom in', '+ =', () => zoomTimeline(0.5)),
  zoomOut: view('Zoom out', '-', () => zoomTimeline(2)),
  showShortcuts: view('Shortcuts', '?', () => showSheet('shortcuts')),

  newProject: project('New project', 'Mod+N', newProject),
  openAudio: project('Open audio…', 'Mod+O', openAudio),
  openProject: project('Open project…', 'Mod+Shift+O', openProject),
  save: project('Save', 'Mod+S', saveProject),
  saveAs: project('Save as…', 'Mod+Shift+S', saveProjectAs),
  export: project('Export…', 'Mod+E', () => showSheet('export')),
  undo: project('Undo', 'Mod+Z', undo),
  redo: project('Redo', 'Mod+Shift+Z Mod+Y', redo),
} as const satisfies Record<Exclude<MenuAction, 'askToClose'> | (string & {}), Command>;

/** An event handler that runs an action and shows its error, whether thrown or rejected. */
export function attempt(action: () => unknown): () => void {
  return () => void (async (): Promise<unknown> => action())().catch(reportError);
}

export const isTypingIn = (target: EventTarget | null): boolean =>
  target instanceof HTMLInputElement && target.type === 'text' && target.dataset.typing !== 'false';

export function runMenuAction(action: MenuAction): void {
  if (action === 'askToClose') attempt(closeWindow)();
  else if ((action === 'undo' || action === 'redo') && isTypingIn(document.activeElement)) document.execCommand(action);
  else attempt(COMMANDS[action].run)();
}

const IS_MAC = navigator.userAgent.includes('Mac');
const KEY_NAMES: Readonly<Record<string, string>> = {
  Mod: IS_MAC ? '⌘' : 'Ctrl',
  ArrowLeft: '←',
  ArrowRight: '→',
  '-': '−',
};

export const keyCaps = ({ keys }: Command): string[] => keys[0].split(/\+(?=.)/).map((key) => KEY_NAMES[key] ?? key);
export const shortcutOf = (command: Command): string => keyCaps(command).join('+');
