/** Delivery targets: the export options that each one sets, and the rules by which the result passes or fails. */
import { isLfe, type Layout, layoutLabel } from '../../dsp/core/layouts.ts';
import type { ExportOptions } from './export-options.ts';

interface DeliveryTarget {
  readonly label: string;
  readonly help: string;
  readonly loudnessLufs: number;
  /** `null` where the loudness is a maximum. */
  readonly toleranceLu: number | null;
  readonly truePeakDbtp: number;
  readonly speakers?: 'stereo' | 'surround';
  /** It must be 48 kHz and 24 bits. */
  readonly isMasterFormat?: true;
}

export const DELIVERY_TARGETS = {
  'ebu-r128': {
    label: 'EBU R 128',
    help: 'Broadcast: −23 LUFS ±0.5, and −1 dBTP',
    loudnessLufs: -23,
    toleranceLu: 0.5,
    truePeakDbtp: -1,
  },
  'atsc-a85': {
    label: 'ATSC A/85',
    help: 'US television: −24 LUFS ±2, and −2 dBTP',
    loudnessLufs: -24,
    toleranceLu: 2,
    truePeakDbtp: -2,
  },
  'streaming-stereo': {
    label: 'Streaming stereo',
    help: 'Stereo at −14 LUFS ±1, and −1 dBTP',
    loudnessLufs: -14,
    toleranceLu: 1,
    truePeakDbtp: -1,
    speakers: 'stereo',
  },
  'immersive-music': {
    label: 'Immersive music',
    help: 'At most −18 LUFS and −1 dBTP, at 48 kHz and 24 bits',
    loudnessLufs: -18,
    toleranceLu: null,
    truePeakDbtp: -1,
    speakers: 'surround',
    isMasterFormat: true,
  },
} as const satisfies Readonly<Record<string, DeliveryTarget>>;

export type DeliveryName = keyof typeof DELIVERY_TARGETS;
export const DELIVERY_NAMES = Object.keys(DELIVERY_TARGETS) as DeliveryName[];

export const MASTER_FORMAT = { sampleRate: 48_000, depth: '24' } as const;

/** What choosing a target sets. Each can be changed afterwards, and the rules stay as they are. */
export function optionsOfDelivery(delivery: DeliveryName | 'none' | undefined): Partial<ExportOptions> {
  if (delivery === undefined || delivery === 'none') return {};
  const { loudnessLufs, truePeakDbtp, isMasterFormat }: DeliveryTarget = DELIVERY_TARGETS[delivery];
  return { delivery, loudnessLufs, truePeakDbtp, onClip: 'limit', ...(isMasterFormat && MASTER_FORMAT) };
}

export interface RuleResult {
  readonly rule: string;
  readonly required: string;
  readonly measured: string;
  readonly passed: boolean;
}

export interface Delivered {
  readonly integratedLufs: number;
  readonly truePeakDbtp: number;
  readonly layout: Layout;
  readonly sampleRate: number;
  readonly depth: ExportOptions['depth'];
}

/** Levels are judged as meters show them, to a tenth. */
const tenths = (db: number): number => Math.round(10 * db) / 10;
const levelText = (db: number, unit: string): string =>
  Number.isFinite(db) ? `${tenths(db).toFixed(1).replace('-', '−')} ${unit}` : 'too quiet or short to measure';

function loudnessRule({ loudnessLufs, toleranceLu }: DeliveryTarget, rule: string, lufs: number): RuleResult {
  const target = levelText(loudnessLufs, 'LUFS');
  const overLu = tenths(lufs - loudnessLufs);
  return {
    rule,
    required: toleranceLu === null ? `at most ${target}` : `${target} ±${toleranceLu} LU`,
    measured: levelText(lufs, 'LUFS'),
    passed: Number.isFinite(lufs) && (toleranceLu === null ? overLu <= 0 : Math.abs(overLu) <= toleranceLu),
  };
}

export function checkDelivery(name: DeliveryName, delivered: Delivered): RuleResult[] {
  const target: DeliveryTarget = DELIVERY_TARGETS[name];
  const { layout, sampleRate, depth, truePeakDbtp } = delivered;
  const rules = [
    loudnessRule(target, 'Integrated loudness', delivered.integratedLufs),
    {
      rule: 'True peak',
      required: `at most ${levelText(target.truePeakDbtp, 'dBTP')}`,
      measured: levelText(truePeakDbtp, 'dBTP'),
      passed: tenths(truePeakDbtp) <= target.truePeakDbtp,
    },
  ];
  if (target.speakers) {
    const isStereo = target.speakers === 'stereo';
    const passed = isStereo ? layout.name === '2.0' : layout.speakers.filter((speaker) => !isLfe(speaker)).length >= 5;
    rules.push({ rule: 'Layout', required: isStereo ? '2.0' : '5.0 or larger', measured: layoutLabel(layout), passed });
  }
  if (target.isMasterFormat) {
    const bits = depth === '32f' ? '32-bit float' : `${depth}-bit`;
    rules.push(
      {
        rule: 'Sample rate',
        required: '48000 Hz',
        measured: `${sampleRate} Hz`,
        passed: sampleRate === MASTER_FORMAT.sampleRate,
      },
      { rule: 'Depth', required: '24-bit', measured: bits, passed: depth === MASTER_FORMAT.depth },
    );
  }
  return rules;
}

export function failureWarnings(name: DeliveryName | 'none', rules: readonly RuleResult[] = []): string[] {
  if (name === 'none') return [];
  return rules
    .filter(({ passed }) => !passed)
    .map(
      ({ rule, measured, required }) =>
        `The export fails ${DELIVERY_TARGETS[name].label}: its ${rule.toLowerCase()} is ${measured}, and must be ${required}.`,
    );
}
