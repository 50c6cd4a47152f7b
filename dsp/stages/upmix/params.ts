import { FOLD_DOWN_PARAMS } from '../../core/fold-down.ts';
import type { Params, Values } from '../../core/params.ts';

const AMOUNT = { type: 'number', min: 0, max: 1, unit: '', step: 0.05, default: 1, main: true, live: true } as const;
const WITH_LFE = { lfe: [true] } as const;

export const UPMIX_PARAMS = {
  layout: {
    type: 'layout',
    default: '5.1',
    main: true,
    label: 'Layout',
    help: 'The speakers to fill. Input that already has this layout passes untouched.',
  },
  centre: {
    ...AMOUNT,
    label: 'Centre',
    help: 'At 1 a centred source plays from the centre speaker alone; at 0 it stays a phantom between left and right.',
  },
  width: {
    ...AMOUNT,
    default: 0,
    label: 'Front width',
    help: 'At 0 every source stays where it was mixed; at 1 the edges of the stage wrap round to the sides.',
  },
  ambience: {
    ...AMOUNT,
    max: 2,
    label: 'Ambience',
    help: 'At 0 the ambience stays in its own speakers; at 1 it fills the room. Above 1 some direct sound joins it, which envelops a dry or mono recording.',
  },
  surround: { ...AMOUNT, max: 2, label: 'Surround', help: "The new ear-level speakers' share of the ambience." },
  height: { ...AMOUNT, max: 2, label: 'Height', help: "The height speakers' share of the ambience." },
  transients: {
    ...AMOUNT,
    label: 'Transients',
    help: 'How firmly an attack pulls the ambience of its band back to the speakers that it came from.',
  },
  foldDown: {
    type: 'choice',
    default: 'exact',
    choices: { exact: 'Exact', free: 'Free' },
    label: 'Fold-down',
    help: 'Exact: a downmix gives the input back, sample for sample. Free: every source keeps its power instead.',
  },
  lfe: {
    type: 'boolean',
    default: false,
    live: true,
    label: 'LFE feed',
    help: 'Adds a low-passed copy of the input to the LFE channel. The other speakers keep their bass.',
  },
  lfeGainDb: {
    type: 'number',
    min: -30,
    max: 0,
    unit: 'dB',
    step: 0.5,
    default: -10,
    live: true,
    shownWhen: WITH_LFE,
    label: 'LFE feed level',
    help: 'Playback raises the LFE by 10 dB, so −10 dB is as loud as the bass in the other speakers.',
  },
  lfeHz: {
    type: 'number',
    min: 40,
    max: 200,
    unit: 'Hz',
    step: 5,
    default: 120,
    logScale: true,
    shownWhen: WITH_LFE,
    label: 'LFE corner',
    help: 'Where the feed is 6 dB down. It falls by 24 dB an octave.',
  },
  decorrelator: {
    type: 'choice',
    default: 'phase',
    choices: { phase: 'Phase and chirp', delay: 'Delays' },
    label: 'Decorrelator',
    help: 'Phase flips and chirps leave the colour alone; plain delays of 1 to 20 ms sound more like early reflections.',
  },
  decorrelatedDb: {
    type: 'number',
    min: -24,
    max: 0,
    unit: 'dB',
    step: 0.5,
    default: 0,
    nullMeans: 'off',
    live: true,
    label: 'Decorrelated level',
    help: 'The level of the decorrelated signals. At 0 they make the power of the ambience complete. Lower is drier and less enveloping.',
  },
  steady: {
    type: 'choice',
    default: 'inverse',
    choices: { inverse: 'From the fold-down', random: 'Random orthogonal' },
    label: 'Steady matrix',
    help: "The fold-down's pseudo-inverse keeps ambience on its own side; the random matrix mixes both sides into every speaker.",
  },
  centreDb: { ...FOLD_DOWN_PARAMS.centreDb, label: 'Fold-down centre' },
  surroundDb: { ...FOLD_DOWN_PARAMS.surroundDb, label: 'Fold-down surround' },
  heightDb: { ...FOLD_DOWN_PARAMS.heightDb, label: 'Fold-down height' },
  lfeDb: { ...FOLD_DOWN_PARAMS.lfeDb, label: 'Fold-down LFE' },
  foldGains: {
    type: 'matrix',
    default: null,
    label: 'Fold-down matrix',
    help: 'Your own fold-down, in place of the four levels: a row for each input, a column for each output speaker.',
  },
  steadyGains: {
    type: 'matrix',
    default: null,
    live: true,
    label: 'Steady gains',
    help: 'Your own steady matrix: a row for each output speaker; columns for the diffuse part of each paired input, then the decorrelated signals.',
  },
  transientGains: {
    type: 'matrix',
    default: null,
    live: true,
    label: 'Transient gains',
    help: 'Your own transient matrix, shaped like the steady one.',
  },
} as const satisfies Params;

export type UpmixValues = Values<typeof UPMIX_PARAMS>;
