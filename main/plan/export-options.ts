/** Each export option is declared once. Its flag, its schema, its control and its row in the manual derive from it. */
import type { StageAbilities } from '../../dsp/core/stage.ts';
import { OUTPUT_FORMATS, outputFormat } from '../files/formats/index.ts';
import { LOSSY_CODECS } from '../files/formats/video/format.ts';
import { DELIVERY_NAMES, DELIVERY_TARGETS } from './delivery.ts';

interface OptionBase {
  /** Without its dashes. */
  readonly flag: string;
  readonly label: string;
  /** One or two sentences, for `--help`, the tooltip and the manual. */
  readonly help: string;
  /** Its column in the export dialog. */
  readonly group: 'file' | 'level';
  /** It is asked for at each export, and never taken from a project. */
  readonly isPerExport?: true;
  /** Unless a stage of the chain has this ability, the dialog hides the option and a project's value is ignored. */
  readonly needs?: keyof StageAbilities;
  /** The same, unless the export is of several files (`list`) or of a mix. */
  readonly onlyFor?: 'list' | 'mix';
  /** The fold-down and the binaural version beside the master leave it at its default. */
  readonly isForMasterOnly?: true;
  /** The dialog shows it only for a video, or only for an audio file. */
  readonly medium?: 'video' | 'audio';
}

export interface ChoiceOption extends OptionBase {
  readonly type: 'choice';
  readonly default: string;
  readonly choices: readonly { readonly value: string; readonly label: string; readonly help?: string }[];
  /** The dialog lists the choices in a menu, because they do not fit side by side. */
  readonly isMenu?: true;
  /** Whether the dialog offers a choice for this output format. */
  suitsFormat?(value: string, formatId: string): boolean;
}

export interface SwitchOption extends OptionBase {
  readonly type: 'switch';
  readonly default: false;
  /** It writes a file with this extension beside the output, and its flag takes that file's path. */
  readonly extension?: string;
}

/** `null` is off. */
export interface LevelOption extends OptionBase {
  readonly type: 'level';
  readonly default: null;
  readonly min: number;
  readonly max: number;
  readonly unit: string;
  readonly step: number;
  /** What the dialog starts from. Without it, the project's target loudness. */
  readonly usual?: number;
}

/** `null` keeps the source's. */
export interface RateOption extends OptionBase {
  readonly type: 'rate';
  readonly default: null;
}

export type ExportOption = ChoiceOption | SwitchOption | LevelOption | RateOption;

/** In the order that people see them. */
export const EXPORT_OPTIONS = {
  format: {
    type: 'choice',
    flag: 'format',
    group: 'file',
    default: 'wav',
    label: 'Format',
    choices: OUTPUT_FORMATS.map(({ id, label }) => ({ value: id, label })),
    help: "The format for a folder or standard output. A file's extension picks its own.",
  },
  codec: {
    type: 'choice',
    flag: 'codec',
    group: 'file',
    default: 'lossless',
    medium: 'video',
    label: 'Codec',
    choices: [
      { value: 'lossless', label: 'Lossless' },
      ...Object.entries(LOSSY_CODECS).map(([value, codec]) => ({ value, label: codec?.label ?? value })),
    ],
    suitsFormat: (value, formatId) => LOSSY_CODECS[value]?.containers.includes(formatId) ?? true,
    help: "The codec of a video's new sound.",
  },
  replaceAudio: {
    type: 'switch',
    flag: 'replace-audio',
    group: 'file',
    default: false,
    medium: 'video',
    label: 'Leave out the old audio tracks',
    help: "Leaves a video's old audio tracks out. Without it, they follow the new one.",
  },
  depth: {
    type: 'choice',
    flag: 'depth',
    group: 'file',
    default: '24',
    label: 'Bit depth',
    choices: [
      { value: '16', label: '16-bit', help: 'Dithered when precision is lost' },
      { value: '24', label: '24-bit', help: 'Dithered when precision is lost' },
      { value: '32f', label: 'Float', help: '32-bit float, which cannot clip' },
    ],
    suitsFormat: (value, formatId) => outputFormat(formatId).writes.depths.some((depth) => depth === value),
    help: 'The bit depth. It is dithered when precision is lost.',
  },
  sampleRate: {
    type: 'rate',
    flag: 'rate',
    group: 'file',
    default: null,
    label: 'Sample rate',
    help: "The sample rate, if not the source's.",
  },
  order: {
    isForMasterOnly: true,
    type: 'choice',
    flag: 'order',
    medium: 'audio',
    group: 'file',
    default: 'wav',
    label: 'Channel order',
    choices: [
      { value: 'wav', label: 'WAV', help: 'L R C LFE Ls Rs' },
      { value: 'film', label: 'Film', help: 'L C R Ls Rs LFE' },
      { value: 'atmos', label: 'Atmos', help: 'L R C LFE Ls Rs Lb Rb Lw Rw, then the heights from front to back' },
    ],
    help: "The channel order. Film order is L C R Ls Rs LFE. Atmos is Dolby's and Apple's, with the sides before the backs.",
  },
  surrounds: {
    isForMasterOnly: true,
    type: 'choice',
    flag: 'surrounds',
    medium: 'audio',
    group: 'file',
    default: 'side',
    label: '5.1 surrounds',
    choices: [
      { value: 'side', label: 'Side', help: 'Mask 0x60F, as workstations and AC-3 have it' },
      { value: 'back', label: 'Back', help: 'Mask 0x3F, which ffmpeg’s Opus and AAC encoders need' },
    ],
    help: "How the mask labels a single pair of surrounds. ffmpeg's Opus and AAC encoders need back.",
  },
  adm: {
    isForMasterOnly: true,
    type: 'choice',
    flag: 'adm',
    medium: 'audio',
    group: 'file',
    default: 'none',
    label: 'ADM',
    choices: [
      { value: 'none', label: 'Off', help: 'Adds no ADM. A plain conversion keeps the source’s own' },
      {
        value: 'atmos',
        label: 'Atmos',
        help: 'Dolby’s master profile: a bed and static objects, at 48 kHz and 24 bits',
      },
      { value: 'bs2076', label: 'BS.2076', help: 'Plain ADM, for speakers or Ambisonics' },
    ],
    suitsFormat: (value, formatId) => value === 'none' || formatId === 'wav',
    help: "Writes an ADM BWF, in Dolby's Atmos master profile or as plain ITU-R BS.2076.",
  },
  split: {
    isForMasterOnly: true,
    type: 'switch',
    flag: 'split',
    medium: 'audio',
    group: 'file',
    default: false,
    label: 'Multi-mono: a file for each channel',
    help: 'Writes a multi-mono set: Mix.L.wav, Mix.R.wav and so on.',
  },
  tail: {
    type: 'switch',
    flag: 'tail',
    group: 'file',
    default: false,
    label: 'Keep the reverb tail',
    help: "Adds the reverb tail after the end. Without it, the file has exactly the source's length.",
  },
  stripTags: {
    type: 'switch',
    flag: 'strip-tags',
    group: 'file',
    default: false,
    label: 'Leave out tags and markers',
    help: "Leaves out the source's tags, cover art and markers.",
  },
  stems: {
    type: 'switch',
    flag: 'stems',
    group: 'file',
    default: false,
    onlyFor: 'mix',
    label: 'A file for each stem',
    help: 'Writes each stem of a mix processed, from the start of the mix and with one gain for all, in place of the mix.',
  },
  alsoFoldDown: {
    type: 'switch',
    flag: 'also-fold-down',
    group: 'file',
    default: false,
    label: 'Also a stereo fold-down',
    help: 'Writes the stereo fold-down beside the master, as NAME.fold-down.wav.',
  },
  alsoBinaural: {
    type: 'switch',
    flag: 'also-binaural',
    group: 'file',
    default: false,
    label: 'Also a binaural version',
    help: 'Writes a version for headphones beside the master, as NAME.binaural.wav, with the default HRTF and room.',
  },
  album: {
    type: 'switch',
    flag: 'album',
    group: 'level',
    default: false,
    onlyFor: 'list',
    label: 'As an album: one gain, no gaps',
    help: 'Gives all the files one gain, set by their loudness and peak together, and keeps gapless tracks gapless.',
  },
  delivery: {
    isForMasterOnly: true,
    type: 'choice',
    flag: 'delivery',
    group: 'level',
    default: 'none',
    label: 'Delivery',
    isMenu: true,
    choices: [
      { value: 'none', label: 'No target' },
      ...DELIVERY_NAMES.map((value) => ({
        value,
        label: DELIVERY_TARGETS[value].label,
        help: DELIVERY_TARGETS[value].help,
      })),
    ],
    help: "Sets the levels for a delivery target, and checks the result against each of the target's rules.",
  },
  loudnessLufs: {
    type: 'level',
    flag: 'loudness',
    group: 'level',
    default: null,
    min: -70,
    max: 0,
    unit: 'LUFS',
    step: 0.5,
    label: 'Loudness',
    help: 'Brings the result to this integrated loudness (ITU-R BS.1770), such as -23.',
  },
  gate: {
    type: 'choice',
    flag: 'gate',
    group: 'level',
    default: 'programme',
    label: 'Measured over',
    choices: [
      { value: 'programme', label: 'Programme', help: 'The integrated loudness of everything' },
      { value: 'dialogue', label: 'Dialogue', help: "Only where Periphon's own detector finds speech" },
    ],
    help: "What the loudness is measured over. With dialogue, only speech counts, and the report shows the dialogue's loudness.",
  },
  truePeakDbtp: {
    type: 'level',
    flag: 'true-peak',
    group: 'level',
    default: null,
    min: -40,
    max: 0,
    unit: 'dBTP',
    step: 0.1,
    usual: -1,
    label: 'True peak',
    help: "Keeps the result's true peak at or below this, such as -1.",
  },
  onClip: {
    type: 'choice',
    flag: 'on-clip',
    group: 'level',
    default: 'lower',
    label: 'If it would clip',
    choices: [
      { value: 'lower', label: 'Lower', help: 'Lowers the whole file, and says by how much' },
      { value: 'limit', label: 'Limit', help: 'Limits the peaks, and keeps the level' },
      { value: 'fail', label: 'Stop', help: 'Writes nothing, and says why' },
    ],
    help: 'What to do with peaks over full scale or the true-peak ceiling. Setting both a loudness and a true peak selects limit.',
  },
  cues: {
    isForMasterOnly: true,
    type: 'switch',
    flag: 'cues-out',
    group: 'level',
    default: false,
    extension: 'cues',
    label: 'Write the surround cues',
    needs: 'cuesObstacle',
    help: "Writes the microphone downmix's surround cues, from which the cue decoder makes 5.1.",
  },
  report: {
    type: 'switch',
    flag: 'report',
    group: 'level',
    default: false,
    extension: 'html',
    label: 'Write a report',
    help: 'Writes an HTML page with the chain, loudness, peaks, the fold-down null and warnings.',
  },
  resume: {
    type: 'switch',
    flag: 'resume',
    group: 'level',
    default: false,
    isPerExport: true,
    label: 'Skip files that are done',
    help: 'Skips the inputs whose outputs exist, to finish a batch that was interrupted.',
  },
  force: {
    type: 'switch',
    flag: 'force',
    group: 'level',
    default: false,
    isPerExport: true,
    label: 'Replace existing files',
    help: 'Replaces outputs that exist. An input is never replaced.',
  },
} as const satisfies Readonly<Record<string, ExportOption>>;

export type OptionName = keyof typeof EXPORT_OPTIONS;

type ValueOf<Option> = Option extends { choices: readonly { value: infer Value }[] }
  ? Value
  : Option extends { type: 'switch' }
    ? boolean
    : number | null;

export type ExportOptions = { readonly [Name in OptionName]: ValueOf<(typeof EXPORT_OPTIONS)[Name]> };

export const OPTION_ENTRIES = Object.entries(EXPORT_OPTIONS) as [OptionName, ExportOption][];

/** Returns the options that `isReset` picks to their defaults. */
export function resetOptions(
  options: Partial<ExportOptions>,
  isReset: (option: ExportOption) => unknown,
): ExportOptions {
  const entries = OPTION_ENTRIES.map(([name, option]) => [
    name,
    isReset(option) ? option.default : (options[name] ?? option.default),
  ]);
  return Object.fromEntries(entries);
}
