/** Follows the references between ADM's elements, once they are known to have no dangling ID and no loop. */
import type { ChnaEntry } from './chna.ts';
import { commonChannel, isCommonId } from './common-definitions.ts';
import type { AdmElement, AdmKind } from './document.ts';
import { ADM_LIMITS, AdmFault, quoted } from './limits.ts';
import { idOf } from './values.ts';

/** Stands for a channel of a pack that has no track. */
export const SILENT_UID = 'ATU_00000000';

const TARGETS = new Map<string, AdmKind>([
  ['audioContentIDRef', 'audioContent'],
  ['audioObjectIDRef', 'audioObject'],
  ['audioComplementaryObjectIDRef', 'audioObject'],
  ['audioPackFormatIDRef', 'audioPackFormat'],
  ['audioChannelFormatIDRef', 'audioChannelFormat'],
  ['audioStreamFormatIDRef', 'audioStreamFormat'],
  ['audioTrackFormatIDRef', 'audioTrackFormat'],
  ['audioTrackUIDRef', 'audioTrackUID'],
]);

export function idsIn(element: AdmElement | undefined, reference: string): string[] {
  return element?.children.filter(({ name }) => name === reference).map(({ text }) => idOf(text)) ?? [];
}

export class References {
  readonly entries: ReadonlyMap<string, ChnaEntry>;
  private readonly elements: ReadonlyMap<string, AdmElement>;
  /** A track format may name its stream, or the stream may name it. */
  private readonly streamOfTrack = new Map<string, AdmElement>();
  private readonly channels = new Map<string, AdmElement | null>();

  constructor(elements: ReadonlyMap<string, AdmElement>, chna: readonly ChnaEntry[]) {
    this.elements = elements;
    this.entries = new Map(chna.map((entry) => [entry.uid, entry]));
    if (this.entries.size < chna.length) throw new AdmFault('chna gives one track UID to two tracks');
    for (const element of elements.values()) {
      for (const { name, text } of element.children) {
        const kind = TARGETS.get(name);
        if (kind) this.checkExists(idOf(text), kind, quoted(element.id));
      }
    }
    for (const { track, formatId, packId } of chna) {
      const holder = `track ${track + 1} in chna`;
      if (formatId)
        this.checkExists(formatId, formatId.startsWith('AC_') ? 'audioChannelFormat' : 'audioTrackFormat', holder);
      if (packId) this.checkExists(packId, 'audioPackFormat', holder);
    }
    for (const stream of this.all('audioStreamFormat')) {
      for (const id of idsIn(stream, 'audioTrackFormatIDRef')) this.streamOfTrack.set(id, stream);
    }
    this.checkNesting('audioObject');
    this.checkNesting('audioPackFormat');
  }

  all(kind: AdmKind): AdmElement[] {
    return [...this.elements.values()].filter((element) => element.kind === kind);
  }

  /** Predefined elements are left out. */
  follow(element: AdmElement, reference: string): AdmElement[] {
    return idsIn(element, reference).flatMap((id) => this.elements.get(id) ?? []);
  }

  /** `null` for a track that holds coded audio, and not one channel. */
  channelOf({ uid, formatId }: ChnaEntry): AdmElement | null {
    if (!this.channels.has(uid)) {
      const own = this.elements.get(uid);
      const id = formatId || idsIn(own, 'audioChannelFormatIDRef')[0] || idsIn(own, 'audioTrackFormatIDRef')[0];
      if (!id) throw new AdmFault(`${quoted(uid)} names no format`);
      const channelId = id.startsWith('AC_') ? id : this.channelIdOfTrack(id);
      this.channels.set(uid, channelId ? (this.elements.get(channelId) ?? commonChannel(channelId)) : null);
    }
    return this.channels.get(uid) ?? null;
  }

  private channelIdOfTrack(id: string): string | undefined {
    const streamId = idsIn(this.elements.get(id), 'audioStreamFormatIDRef')[0];
    const stream = this.elements.get(streamId) ?? this.streamOfTrack.get(id);
    if (stream) return idsIn(stream, 'audioChannelFormatIDRef')[0];
    if (isCommonId(streamId ?? id)) return `AC${(streamId ?? id).slice(2, 11)}`;
    throw new AdmFault(`${quoted(id)} belongs to no audioStreamFormat`);
  }

  private checkExists(id: string, kind: AdmKind, holder: string): void {
    const found = this.elements.get(id);
    const isPredefined = kind.endsWith('Format') && isCommonId(id) && id[1] === kind[5];
    const isTrack = kind === 'audioTrackUID' && (id === SILENT_UID || this.entries.has(id));
    if (found ? found.kind === kind : isPredefined || isTrack) return;
    throw new AdmFault(`${holder} refers to the ${kind} ${quoted(id)}, which does not exist`);
  }

  private checkNesting(kind: AdmKind): void {
    const heights = new Map<AdmElement, number>();
    const heightOf = (element: AdmElement, path: readonly AdmElement[]): number => {
      if (path.includes(element)) throw new AdmFault(`${quoted(element.id)} contains itself, in a loop of references`);
      let height = heights.get(element);
      if (path.length + (height ?? 1) > ADM_LIMITS.depth) {
        throw new AdmFault(`its ${kind}s nest over ${ADM_LIMITS.depth} deep, which is the limit`);
      }
      height ??= this.follow(element, `${kind}IDRef`).reduce(
        (highest, inner) => Math.max(highest, 1 + heightOf(inner, [...path, element])),
        1,
      );
      heights.set(element, height);
      return height;
    };
    for (const element of this.all(kind)) heightOf(element, []);
  }
}
