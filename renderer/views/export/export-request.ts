/** From the export dialog's choices to a request. */

import { layoutLabel } from '../../../dsp/core/layouts.ts';
import { type ChainPlan, isBinaural } from '../../../dsp/core/plan.ts';
import type { ChainItem } from '../../../main/api/schemas/chain.ts';
import { DEFAULT_DECODE_LAYOUT } from '../../../main/api/schemas/decode-to.ts';
import type { ExportRequest } from '../../../main/api/schemas/export.ts';
import type { OpenOptions } from '../../../main/api/schemas/open-options.ts';
import type { Project } from '../../../main/api/schemas/project.ts';
import type { FileSource } from '../../../main/api/schemas/sources.ts';
import { outputFormat, outputFormatOfPath } from '../../../main/files/formats/index.ts';
import { type ExportOptions, resetOptions } from '../../../main/plan/export-options.ts';
import { exportInputOf, withLastStages } from '../../../main/plan/source-chains.ts';
import { isVideoFormat, suitsFormat } from '../../../main/plan/video-output.ts';
import { DEMO_PATH } from '../../actions/sources.ts';
import { currentProfile } from '../../store/headphones.ts';
import { filesOf, isMixing } from '../../store/shown-chain.ts';
import { inspectionOf, useInspections } from '../../store/source-info.ts';

export type Scope = 'file' | 'region' | 'all';

interface ExportChoices {
  readonly scope: Scope;
  readonly forHeadphones: boolean;
  /** ADM and Ambisonics are rendered even where there is no stage. */
  readonly rendersScenes: boolean;
  readonly output: string;
  readonly options: ExportOptions;
}

/** Gives the path this format's extension, unless it has one of them already. */
export function withFormat(path: string, format: ExportOptions['format']): string {
  const present = outputFormatOfPath(path);
  if (present?.id === format) return path;
  return `${present ? path.slice(0, path.lastIndexOf('.')) : path}.${outputFormat(format).writes.extensions[0]}`;
}

/** The project's options, less those that this format does not take. Without a picture, a video format gives way to WAV. */
export function optionsShown(options: ExportOptions, hasPicture: boolean): ExportOptions {
  const format = hasPicture || !isVideoFormat(options.format) ? options.format : 'wav';
  return resetOptions({ ...options, format }, (option) => !suitsFormat(option, format));
}

/** The demo is left out of a batch: it is in the list only because every first run starts with it. */
export function batchOf(project: Project): FileSource[] {
  return project.sources.filter((source): source is FileSource => source.kind === 'file' && source.path !== DEMO_PATH);
}

/** What tells an export's name from its source's: `_7.1.4`. */
export function nameEnding(plan: ChainPlan, scope: Scope, forHeadphones: boolean, copiesTracks = false): string {
  const { output } = plan;
  const name = output.kind ? output.name.split(':')[0] : layoutLabel(output).replace(/^custom \((\d+) ch\)/, '$1ch');
  const layout = forHeadphones || isBinaural(plan) ? 'binaural' : name;
  return `_${copiesTracks ? 'copy' : layout}${scope === 'region' ? '_region' : ''}`;
}

/** The monitor's HRTF and room. Its EQ belongs to one pair of headphones, so it stays out of a file. */
const headphoneStage = (): ChainItem => ({
  type: 'binaural',
  params: currentProfile().binaural,
  bypass: false,
});

export const writesFolder = (project: Project, scope: Scope, options: ExportOptions): boolean =>
  scope === 'all' || (isMixing(project) && options.stems);

export function exportRequest(project: Project, active: FileSource | null, choices: ExportChoices): ExportRequest {
  const { scope, forHeadphones, output, options } = choices;
  const decodingOf = (source: FileSource): OpenOptions =>
    choices.rendersScenes && !source.decodeTo && inspectionOf(useInspections.getState(), source)?.info?.immersive
      ? { decodeTo: DEFAULT_DECODE_LAYOUT }
      : {};
  const isMix = isMixing(project);
  const sources = isMix ? filesOf(project) : scope === 'all' ? batchOf(project) : [active ?? []].flat();
  const request: ExportRequest = {
    inputs: sources.map((source) => ({ ...exportInputOf(source), ...decodingOf(source) })),
    mode: isMix ? 'mix' : undefined,
    markers: project.markers,
    // The closing separator marks a folder that does not exist yet.
    output: writesFolder(project, scope, options) ? output.replace(/[/\\]?$/, '/') : withFormat(output, options.format),
    chain: project.chain,
    region: scope === 'region' ? project.region : null,
    options,
  };
  return forHeadphones ? withLastStages(request, [headphoneStage()]) : request;
}
