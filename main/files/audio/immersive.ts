/** ADM and Ambisonic sources: their scenes, and sources of the speakers that those are rendered to. */
import { ambisonicLayout, ambisonicOrderOf } from '../../../dsp/core/channel-sets.ts';
import { UsageError } from '../../../dsp/core/errors.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { isLfe, type Layout, layoutLabel } from '../../../dsp/core/layouts.ts';
import { ALL_THE_TIME, type SceneItem } from '../../../dsp/immersive/scene.ts';
import { Arena } from '../../../dsp/kernels/arena.ts';
import { AS_MICROPHONES, AS_STORED, DEFAULT_DECODE_LAYOUT } from '../../api/schemas/decode-to.ts';
import type { ImmersiveInfo, SourceInfo } from '../../api/schemas/sources.ts';
import { firstPieceOf } from '../adm/chunks.ts';
import { unappliedDolbySettings } from '../adm/dbmd.ts';
import { readAdm } from '../adm/read.ts';
import type { AdmScene } from '../adm/scene.ts';
import { type AudioFile, subjectOf } from './open.ts';
import { SceneReader } from './scene-reader.ts';

const FIRST_ORDER = ambisonicLayout(1);

/** Of a source that was opened as it is stored. */
export async function readScene({ metadata, layout, info }: AudioFile): Promise<AdmScene> {
  if (metadata.adm) return readAdm(metadata.adm, info.channels, subjectOf(info.path));
  const channels = layout.speakers.map((_, acn) => ({ track: acn, acn, gain: 1, blocks: [ALL_THE_TIME] }));
  const item: SceneItem = { ...ALL_THE_TIME, kind: 'ambisonic', name: info.name, gain: 1, channels };
  return { items: [item], startS: undefined, omitted: [], statesLoudness: false };
}

function speakersNamed(text: string): Layout {
  const layout = parseLayout(text);
  if (!layout.kind && !layout.speakers.every(isLfe)) return layout;
  throw new UsageError(
    `There are no speakers to decode to in "${text}"; give a layout such as 7.1.4, or ${AS_STORED} for the file's own channels.`,
  );
}

function describe({ metadata, layout }: AudioFile, items: readonly SceneItem[] = []): ImmersiveInfo {
  const count = (kind: SceneItem['kind']): number => items.filter((item) => item.kind === kind).length;
  const counted = (number: number, noun: string): string[] =>
    number > 0 ? [`${number} ${noun}${number > 1 ? 's' : ''}`] : [];
  const parts = [
    ...counted(count('bed'), 'bed channel'),
    ...counted(count('object'), 'object'),
    ...counted(count('ambisonic'), 'Ambisonic scene'),
  ];
  return {
    contents: metadata.adm ? ['ADM', ...parts].join(', ') : layoutLabel(layout),
    objectCount: count('object'),
    storedLayout: layout.name,
    microphoneLayout: (metadata.adm ? layout : FIRST_ORDER).name,
  };
}

export async function omissionWarnings(
  { metadata, info }: AudioFile,
  scene: AdmScene,
  layout: Layout,
): Promise<string[]> {
  const hasLfe = scene.items.some((item) => item.kind === 'bed' && item.blocks[0].isLfe);
  const omitted = [
    ...scene.omitted,
    ...(hasLfe && !layout.speakers.some(isLfe) ? [`the LFE, which ${layoutLabel(layout)} lacks`] : []),
    ...unappliedDolbySettings(await firstPieceOf(metadata.adm?.dbmd), layout.speakers.length <= 6),
  ];
  return omitted.length > 0 ? [`${subjectOf(info.path)} is rendered without ${omitted.join('; ')}.`] : [];
}

/** The source with some of its info replaced. The rest stays live, since it changes as the file is read. */
function described(
  source: AudioFile,
  parts: Partial<AudioFile>,
  change: (info: SourceInfo) => Partial<SourceInfo>,
): AudioFile {
  return {
    ...source,
    ...parts,
    get info(): SourceInfo {
      return { ...source.info, ...change(source.info) };
    },
  };
}

function firstOrderOf(source: AudioFile): AudioFile {
  const arena = new Arena();
  const channels = FIRST_ORDER.speakers.length;
  const higher = arena.planes(source.info.channels - channels).rows;
  const parts: Partial<AudioFile> = {
    layout: FIRST_ORDER,
    read: (rows, frames) => source.read([...rows.slice(0, channels), ...higher], frames),
    close: () => source.close().finally(() => arena.dispose()),
  };
  return described(source, parts, () => ({ channels, layout: FIRST_ORDER.name }));
}

async function rendered(source: AudioFile, layout: Layout): Promise<AudioFile> {
  const scene = await readScene(source);
  const { sampleRate } = source.info;
  const warnings = await omissionWarnings(source, scene, layout);
  const { adm, trackNames, ...metadata } = source.metadata;
  const timeReference = scene.startS ? Math.round(scene.startS * sampleRate) : metadata.timeReference;
  const reader = new SceneReader(source, scene.items, layout);
  const immersive = describe(source, scene.items);
  const parts: Partial<AudioFile> = {
    layout,
    isInteger: false,
    metadata: { ...metadata, timeReference },
    read: (rows, frames) => reader.read(rows, frames),
    seek: (frame) => reader.seek(frame),
    close: () => source.close().finally(() => reader.dispose()),
  };
  return described(source, parts, (info) => ({
    channels: layout.speakers.length,
    layout: layout.name,
    immersive,
    warnings: [...info.warnings, ...warnings, ...reader.warnings],
    ...(timeReference !== undefined && { startTimeS: timeReference / sampleRate }),
  }));
}

/** `source` is as it is stored. If it is read that way, its ADM is not parsed, so a faulty one can still be converted. */
export async function decoded(source: AudioFile, decodeTo: string | null | undefined): Promise<AudioFile> {
  if (decodeTo !== AS_STORED && decodeTo !== AS_MICROPHONES)
    return rendered(source, speakersNamed(decodeTo ?? DEFAULT_DECODE_LAYOUT));
  const isHigherOrder = (ambisonicOrderOf(source.layout) ?? 1) > 1;
  const immersive = describe(source);
  return described(decodeTo === AS_MICROPHONES && isHigherOrder ? firstOrderOf(source) : source, {}, () => ({
    immersive,
  }));
}
