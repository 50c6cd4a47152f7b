/** Whether an ADM or Ambisonic source is rendered to speakers or read as it is stored. Other sources are not affected. */
import { takesMicrophones } from '../../dsp/core/plan.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import { AS_MICROPHONES, AS_STORED } from '../api/schemas/decode-to.ts';
import type { Playback } from '../api/schemas/engine.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import type { ExportOptions } from './export-options.ts';

export function wantsMicrophones(chain: readonly StageSpec[]): boolean {
  try {
    return takesMicrophones(chain);
  } catch {
    // The plan reports the stage that cannot be read.
    return false;
  }
}

export function decodingForChain<Options extends OpenOptions>(chain: readonly StageSpec[], options: Options): Options {
  return wantsMicrophones(chain) ? { ...options, decodeTo: AS_MICROPHONES } : options;
}

export function decodingForPlayback(playback: Playback): Playback {
  const { source, stems, chain } = playback;
  if (stems?.length) return { ...playback, stems: stems.map((stem) => decodingForChain(stem.chain ?? [], stem)) };
  if (source?.kind !== 'file') return playback;
  return { ...playback, source: decodingForChain(chain, source) };
}

/** With no stage and no layout to decode to, an export keeps the tracks. An Atmos bed needs speakers. */
export function keepsTracks(chain: readonly StageSpec[], { decodeTo }: OpenOptions, { adm }: ExportOptions): boolean {
  return decodeTo ? decodeTo === AS_STORED : adm !== 'atmos' && chain.every((stage) => stage.bypass);
}

export function decodingForExport(chain: readonly StageSpec[], open: OpenOptions, options: ExportOptions): OpenOptions {
  return decodingForChain(chain, keepsTracks(chain, open, options) ? { ...open, decodeTo: AS_STORED } : open);
}
