/** From ADM's elements to the scene that the renderer plays, with a note of all that is left out. */
import { MAX_AMBISONIC_ORDER } from '../../../dsp/core/limits.ts';
import { gainToSn3d } from '../../../dsp/immersive/harmonics.ts';
import type { AmbisonicChannel, BedBlock, ObjectBlock, SceneItem } from '../../../dsp/immersive/scene.ts';
import { type AmbisonicBlock, skipIfAudible } from './blocks.ts';
import type { ChnaEntry } from './chna.ts';
import { isCommonId } from './common-definitions.ts';
import type { AdmElement } from './document.ts';
import { ADM_LIMITS, AdmFault, quoted } from './limits.ts';
import { type ChosenObject, chooseProgramme } from './programme.ts';
import { idsIn, References, SILENT_UID } from './references.ts';
import { checkGain, timeAttribute } from './values.ts';
import { attributeOf } from './xml-reader.ts';

export interface AdmScene {
  readonly items: readonly SceneItem[];
  /** The programme's place on the timeline. */
  readonly startS: number | undefined;
  /** Phrases such as `Matrix channels ("Lt", "Rt")`. */
  readonly omitted: readonly string[];
  readonly statesLoudness: boolean;
}

type Shared = Pick<SceneItem, 'name' | 'startS' | 'endS' | 'gain'>;

const NAMES_SHOWN = 4;
/** A channel that is low-passed at or below this is an LFE, whatever its label. */
const LFE_CUTOFF_HZ = 200;

function isLowPassed({ children }: AdmElement): boolean {
  const cutoffHz = (type: string): number =>
    Number(
      children.find((it) => it.name === 'frequency' && attributeOf(it.attributes, 'typeDefinition') === type)?.text,
    );
  return cutoffHz('lowPass') <= LFE_CUTOFF_HZ && Number.isNaN(cutoffHz('highPass'));
}

class SceneBuilder {
  readonly items: SceneItem[] = [];
  readonly usedTracks = new Set<number>();
  private readonly references: References;
  private readonly omissions = new Map<string, Set<string>>();
  private readonly bedBlocks = new Map<AdmElement, BedBlock[]>();
  private readonly largestGains = new Map<AdmElement, number>();
  /** Of each Ambisonic channel whose pack states one. */
  private readonly normalisations = new Map<string, string>();
  private channelCount = 0;

  constructor(references: References) {
    this.references = references;
    const seen = new Set<AdmElement>();
    const inherit = (pack: AdmElement, normalisation: string): void => {
      if (seen.has(pack)) return;
      seen.add(pack);
      for (const id of idsIn(pack, 'audioChannelFormatIDRef')) this.normalisations.set(id, normalisation);
      for (const inner of references.follow(pack, 'audioPackFormatIDRef')) inherit(inner, normalisation);
    };
    for (const pack of references.all('audioPackFormat')) {
      const stated = pack.children.find(({ name }) => name === 'normalization');
      if (stated) inherit(pack, stated.text);
      for (const node of pack.children) skipIfAudible(node, (feature) => this.omit(feature, pack.name));
    }
  }

  readonly omit = (what: string, name: string): void => {
    this.omissions.set(what, (this.omissions.get(what) ?? new Set()).add(name));
  };

  get omitted(): string[] {
    return [...this.omissions].map(([what, names]) => {
      const more = names.size > NAMES_SHOWN ? ` and ${names.size - NAMES_SHOWN} more` : '';
      return `${what} (${[...names].slice(0, NAMES_SHOWN).map(quoted).join(', ')}${more})`;
    });
  }

  addObject({ object, gain }: ChosenObject): void {
    const { name, tag } = object;
    for (const node of object.children) {
      if (node.name === 'positionOffset' && Number(node.text) !== 0) this.omit('position offsets', name);
      if (node.name === 'alternativeValueSet') this.omit('alternative value sets', name);
      skipIfAudible(node, (feature) => this.omit(feature, name));
    }
    const uids = [...new Set(idsIn(object, 'audioTrackUIDRef'))].filter((uid) => uid !== SILENT_UID);
    const entries = uids.map((uid) => {
      const entry = this.references.entries.get(uid);
      if (!entry) throw new AdmFault(`${quoted(object.id)} plays ${quoted(uid)}, which chna puts on no track`);
      return entry;
    });
    const startS = timeAttribute(tag, 'start') ?? 0;
    const endS = startS + (timeAttribute(tag, 'duration') ?? Number.POSITIVE_INFINITY);
    this.addTracks(entries, { name, startS, endS, gain });
  }

  addTracks(entries: readonly ChnaEntry[], shared: Shared): void {
    this.channelCount += entries.length;
    if (this.channelCount > ADM_LIMITS.channels) {
      throw new AdmFault(`its objects have over ${ADM_LIMITS.channels} channels, which is the limit`);
    }
    const ambisonic: AmbisonicChannel[] = [];
    for (const entry of entries) {
      const { track } = entry;
      const channel = this.references.channelOf(entry);
      const name =
        entries.length > 1 || !shared.name ? `${shared.name} ${channel?.name ?? track + 1}`.trim() : shared.name;
      this.usedTracks.add(track);
      for (const feature of channel?.skipped ?? []) this.omit(feature, name);
      if (channel) checkGain(shared.gain * this.largestGainOf(channel));
      if (!channel) this.omit('coded audio', name);
      else if (channel.type === 'Matrix' || channel.type === 'Binaural') this.omit(`${channel.type} channels`, name);
      else if (channel.blocks.length === 0) this.omit('channels of an unknown kind, or with no blocks', name);
      else if (channel.type === 'HOA') ambisonic.push(...this.ambisonicChannel(channel, track, name));
      else if (channel.type === 'Objects') {
        this.items.push({ ...shared, kind: 'object', name, track, blocks: channel.blocks as ObjectBlock[] });
      } else {
        this.items.push({
          ...shared,
          kind: 'bed',
          name,
          track,
          blocks: this.bedBlocksOf(channel),
          isStandard: isCommonId(entry.packId),
        });
      }
    }
    if (ambisonic.length > 0) this.items.push({ ...shared, kind: 'ambisonic', channels: ambisonic });
  }

  private largestGainOf(channel: AdmElement): number {
    const largest =
      this.largestGains.get(channel) ??
      channel.blocks.reduce((most, it) => Math.max(most, Math.abs('settings' in it ? it.settings.gain : it.gain)), 0);
    this.largestGains.set(channel, largest);
    return largest;
  }

  private bedBlocksOf(channel: AdmElement): BedBlock[] {
    const own = channel.blocks as BedBlock[];
    const blocks =
      this.bedBlocks.get(channel) ?? (isLowPassed(channel) ? own.map((it) => ({ ...it, isLfe: true })) : own);
    this.bedBlocks.set(channel, blocks);
    return blocks;
  }

  private ambisonicChannel({ id, blocks }: AdmElement, track: number, name: string): AmbisonicChannel[] {
    const { order, degree, gain, ...first } = blocks[0] as AmbisonicBlock;
    const normalisation = first.normalisation ?? this.normalisations.get(id) ?? 'SN3D';
    if (normalisation !== 'SN3D' && normalisation !== 'N3D' && (normalisation !== 'FuMa' || order > 3)) {
      throw new AdmFault(
        `${quoted(id)} has the normalization ${quoted(normalisation)}, which is not defined at order ${order}`,
      );
    }
    if (blocks.length > 1) this.omit('changes to an Ambisonic channel after its first block', name);
    if (order > MAX_AMBISONIC_ORDER) {
      this.omit(`Ambisonic channels above order ${MAX_AMBISONIC_ORDER}`, name);
      return [];
    }
    const acn = order * order + order + degree;
    return [{ track, acn, gain: gain * gainToSn3d(acn, normalisation), blocks }];
  }
}

/** Objects may take turns on a track. Many at once would add up to a burst, and take long to render. */
function checkTrackSharing(items: readonly SceneItem[]): void {
  const changes = items
    .flatMap((item) => (item.kind === 'ambisonic' ? item.channels : [item]).map(({ track }) => ({ track, item })))
    .flatMap(({ track, item }) => [
      { track, timeS: item.startS, step: 1 },
      { track, timeS: Math.min(item.endS, Number.MAX_VALUE), step: -1 },
    ])
    .sort((a, b) => a.track - b.track || a.timeS - b.timeS || a.step - b.step);
  let playing = 0;
  for (const { track, step } of changes) {
    playing += step;
    if (playing > ADM_LIMITS.channelsPerTrack) {
      throw new AdmFault(
        `over ${ADM_LIMITS.channelsPerTrack} objects play track ${track + 1} at once, which is the limit`,
      );
    }
  }
}

export function sceneOf(
  elements: ReadonlyMap<string, AdmElement>,
  chna: readonly ChnaEntry[],
  trackCount: number,
): AdmScene {
  const references = new References(elements, chna);
  const builder = new SceneBuilder(references);
  const { objects, startS } = chooseProgramme(references, builder.omit);
  for (const object of objects) builder.addObject(object);
  if (references.all('audioObject').length === 0) {
    builder.addTracks(chna, { name: '', startS: 0, endS: Number.POSITIVE_INFINITY, gain: 1 });
  }
  checkTrackSharing(builder.items);
  const unused = Array.from({ length: trackCount }, (_, track) => track + 1).filter(
    (it) => !builder.usedTracks.has(it - 1),
  );
  const omitted = [
    ...builder.omitted,
    ...(unused.length > 0 ? [`tracks outside the programme (${unused.join(', ')})`] : []),
  ];
  if (builder.items.length === 0)
    throw new AdmFault(`nothing in it can be rendered; it has only ${omitted.join(', and ')}`);
  const statesLoudness = [...elements.values()].some(({ children }) =>
    children.some((it) => it.name === 'loudnessMetadata'),
  );
  return { items: builder.items, startS, omitted, statesLoudness };
}
