/** Chooses the gain, and whether to limit, for a loudness target, a true-peak ceiling and the file's full scale. */
import { createChain } from '../../dsp/core/chain.ts';
import { PeriphonError } from '../../dsp/core/errors.ts';
import type { Layout } from '../../dsp/core/layouts.ts';
import { dbToGain } from '../../dsp/core/units.ts';
import type { ReachedLevel } from '../api/schemas/export.ts';
import type { ExportOptions } from '../plan/export-options.ts';
import { type Blocks, scaled, throughChain } from '../render/blocks.ts';

/** −Infinity for what was not asked for. */
export interface Reading {
  readonly samplePeakDbfs: number;
  readonly truePeakDbtp: number;
  readonly integratedLufs: number;
  /** Where it is given, a loudness target applies to this. */
  readonly dialogueLufs?: number;
}

export interface LevelSetting {
  readonly gainDb: number;
  /** Of a limiter after the gain, if there is one. */
  readonly ceilingDbtp: number | null;
  /** A gain after the limiter that removes any overshoot. */
  readonly trimDb: number;
}

export type LevelChoice = LevelSetting & { readonly warnings: readonly string[] };

export const UNCHANGED: LevelChoice = { gainDb: 0, ceilingDbtp: null, trimDb: 0, warnings: [] };
/** The peak level that a programme is reduced to if it would clip. */
const CLIP_CEILING_DB = -0.1;
/** Dither may add this much to a peak. */
const CEILING_MARGIN_DB = 0.01;
const LOUDNESS_TOLERANCE_LU = 0.03;
const MAX_ATTEMPTS = 8;
/** Driving the limiter harder than this would ruin the sound for next to no loudness. */
const MAX_MAKE_UP_DB = 12;

const hundredths = (db: number): number => Math.round(db * 100) / 100;
const gatedLufsOf = (reading: Reading): number => reading.dialogueLufs ?? reading.integratedLufs;

export function reachedLevelOf(reading: Pick<Reading, keyof ReachedLevel>): ReachedLevel {
  const shown = (db: number): number | null => (Number.isFinite(db) ? hundredths(db) : null);
  const { integratedLufs, truePeakDbtp, dialogueLufs } = reading;
  return {
    integratedLufs: shown(integratedLufs),
    truePeakDbtp: shown(truePeakDbtp),
    ...(dialogueLufs === undefined ? {} : { dialogueLufs: shown(dialogueLufs) }),
  };
}

async function* limited(blocks: Blocks, ceilingDbtp: number, sampleRate: number, layout: Layout): Blocks {
  const limiter = await createChain([{ type: 'limiter', params: { ceilingDbtp } }], { sampleRate, layout });
  try {
    yield* throughChain(blocks, limiter, 0);
  } finally {
    limiter.dispose();
  }
}

export function levelled(blocks: Blocks, setting: LevelSetting, sampleRate: number, layout: Layout): Blocks {
  const { gainDb, ceilingDbtp, trimDb } = setting;
  const raised = scaled(blocks, 10 ** (gainDb / 20));
  return ceilingDbtp === null ? raised : scaled(limited(raised, ceilingDbtp, sampleRate, layout), dbToGain(trimDb));
}

type Measure = (setting: LevelSetting) => Promise<Reading>;

/** Gates and limiters keep loudness from following gain one for one, so the result is measured and corrected. */
async function converge(
  start: LevelSetting,
  targetLufs: number | null,
  measure: Measure,
): Promise<LevelSetting & { readonly lufs: number }> {
  let { gainDb } = start;
  let previous: { gainDb: number; lufs: number } | null = null;
  for (let attempt = 1; ; attempt++) {
    const reading = await measure({ ...start, gainDb });
    const trimDb = Math.min(0, (start.ceilingDbtp ?? Number.POSITIVE_INFINITY) - reading.truePeakDbtp);
    const lufs = gatedLufsOf(reading) + trimDb;
    const shortfallLu = targetLufs !== null && Number.isFinite(lufs) ? targetLufs - lufs : 0;
    const slope: number = previous
      ? Math.min(1, Math.max(0.1, (lufs - previous.lufs) / (gainDb - previous.gainDb)))
      : 1;
    const next = hundredths(Math.min(start.gainDb + MAX_MAKE_UP_DB, gainDb + shortfallLu / slope));
    if (Math.abs(shortfallLu) <= LOUDNESS_TOLERANCE_LU || attempt === MAX_ATTEMPTS || next === gainDb)
      return { ...start, gainDb, trimDb, lufs };
    previous = { gainDb, lufs };
    gainDb = next;
  }
}

/** How far a gain would put the peaks over what is allowed, with the text for a warning. */
function findExcess(reading: Reading, gainDb: number, options: ExportOptions): { db: number; text: string } | null {
  const truePeak = reading.truePeakDbtp + gainDb;
  const samplePeak = reading.samplePeakDbfs + gainDb;
  if (options.truePeakDbtp !== null && truePeak > options.truePeakDbtp) {
    return {
      db: truePeak - options.truePeakDbtp + CEILING_MARGIN_DB,
      text: `would peak at ${truePeak.toFixed(2)} dBTP, over the ceiling of ${options.truePeakDbtp} dBTP`,
    };
  }
  if (options.depth === '32f' || samplePeak <= 0) return null;
  return { db: samplePeak - CLIP_CEILING_DB, text: `would clip, with a peak of +${samplePeak.toFixed(2)} dBFS` };
}

/**
 * `subject` starts each warning. `reading` is of the programme as it is; `measure` reads it again under a setting.
 * Tracks that are yet to be rendered cannot be limited, since their peaks are not those of the speakers.
 */
export async function chooseLevel(
  subject: string,
  options: ExportOptions,
  reading: Reading,
  measure: Measure,
  canLimit = true,
): Promise<LevelChoice> {
  const { loudnessLufs, truePeakDbtp } = options;
  const onClip = options.onClip === 'limit' && !canLimit ? 'lower' : options.onClip;
  const warnings: string[] = [];
  let lufs = gatedLufsOf(reading);
  const target = Number.isFinite(lufs) ? loudnessLufs : null;
  if (target !== loudnessLufs) {
    warnings.push(`${subject} is silent, under −70 LUFS or shorter than 0.4 s, so its loudness cannot be set.`);
  }
  let setting: LevelSetting = {
    ...UNCHANGED,
    gainDb: target === null ? 0 : hundredths(target - lufs),
  };
  if (setting.gainDb !== 0) ({ lufs, ...setting } = await converge(setting, target, measure));
  const excess = findExcess(reading, setting.gainDb, options);
  if (excess && onClip === 'fail') {
    throw new PeriphonError(
      `${subject} ${excess.text}; lower it by ${excess.db.toFixed(2)} dB, or use --on-clip lower or limit.`,
    );
  }
  if (excess && onClip === 'lower') {
    const lowerDb = Math.ceil(excess.db * 100) / 100;
    setting = { ...setting, gainDb: hundredths(setting.gainDb - lowerDb) };
    lufs -= lowerDb;
    warnings.push(`${subject} ${excess.text}, so it was lowered by ${lowerDb.toFixed(2)} dB as a whole.`);
  } else if (excess) {
    const plainGainDb = setting.gainDb;
    setting = { ...setting, ceilingDbtp: truePeakDbtp === null ? CLIP_CEILING_DB : truePeakDbtp - CEILING_MARGIN_DB };
    if (target !== null || truePeakDbtp !== null) ({ lufs, ...setting } = await converge(setting, target, measure));
    const reductionDb = excess.db + setting.gainDb - plainGainDb;
    warnings.push(`${subject} ${excess.text}, so its peaks were limited, by up to ${reductionDb.toFixed(1)} dB.`);
  }
  if (target !== null && Math.abs(lufs - target) > 0.1) {
    const limit = `use ${canLimit ? '' : '--decode-to and '}--on-clip limit to reach it`;
    const fix = onClip === 'lower' ? limit : 'choose a lower target';
    warnings.push(`${subject} is at ${lufs.toFixed(1)} LUFS, not ${target}; ${fix}.`);
  }
  return { ...setting, warnings };
}
