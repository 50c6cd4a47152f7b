/** Plain ADM (ITU-R BS.2076-2): one object that holds speakers or Ambisonics, from the common definitions where it can. */
import { ambisonicOrderOf } from '../../../dsp/core/channel-sets.ts';
import { isLfe, type Layout, layoutLabel, type Speaker } from '../../../dsp/core/layouts.ts';
import { labelOf } from '../../../dsp/immersive/bed-panner.ts';
import { chunkOf } from './chunks.ts';
import { COMMON_SPEAKERS } from './common-definitions.ts';
import {
  blockFormat,
  chnaOf,
  type MasterOf,
  packFormat,
  position,
  streamFormat,
  type TrackIds,
  TYPES,
  timesOf,
  trackFormat,
  trackUids,
  uidOf,
} from './master.ts';
import { axmlOf, element, hex, leaf, type Markup, named } from './xml-writer.ts';

/** The last digits of each layout's pack in ITU-R BS.2094. */
const COMMON_PACKS: Readonly<Record<string, number>> = {
  '1.0': 1,
  '2.0': 2,
  '5.1': 3,
  '5.1.2': 4,
  '5.1.4': 5,
  '7.1': 0xf,
  '7.1.4': 0x17,
};
const HIGHEST_COMMON_ORDER = 6;
const OWN = 0x1001;
/** ITU-R BS.2051's order, in which the sides come before the backs. */
const SIDES_FIRST: Readonly<Record<string, string>> = { Lb: 'Ls', Rb: 'Rs', Ls: 'Lb', Rs: 'Rb' };

interface Pack {
  readonly tracks: readonly (TrackIds & { readonly place: number })[];
  /** What the common definitions lack. */
  readonly formats: readonly Markup[];
}

function ambisonicPack(layout: Layout, order: number): Pack {
  const pack = `0004${hex(order <= HIGHEST_COMMON_ORDER ? order : OWN)}`;
  const tracks = layout.speakers.map((_, place) => ({ place, pack, channel: `0004${hex(place + 1)}` }));
  return {
    tracks,
    formats: order <= HIGHEST_COMMON_ORDER ? [] : [packFormat(pack, layoutLabel(layout), TYPES.ambisonic, tracks)],
  };
}

function speakerChannel(track: TrackIds, speaker: Speaker): Markup {
  const label = isLfe(speaker) ? `LFE${speaker.name.at(3) ?? 1}` : labelOf(speaker);
  return named('audioChannelFormat', `AC_${track.channel}`, speaker.name, TYPES.bed, [
    blockFormat(track, {}, [
      leaf('speakerLabel', label),
      position('azimuth', speaker.azimuthDeg),
      position('elevation', isLfe(speaker) ? -30 : speaker.elevationDeg),
    ]),
    ...(isLfe(speaker) ? [element('frequency', { typeDefinition: 'lowPass' }, 120)] : []),
  ]);
}

function speakerPack(layout: Layout): Pack {
  const { speakers } = layout;
  const placeOf = (name: string): number => speakers.findIndex((speaker) => speaker.name === name);
  const hasBothPairs = Object.keys(SIDES_FIRST).every((name) => placeOf(name) >= 0) && placeOf('Lb') < placeOf('Ls');
  const places = speakers.map(({ name }) =>
    placeOf(hasBothPairs && Object.hasOwn(SIDES_FIRST, name) ? SIDES_FIRST[name] : name),
  );
  const isCommon = Object.hasOwn(COMMON_PACKS, layout.name);
  const pack = `0001${hex(isCommon ? COMMON_PACKS[layout.name] : OWN)}`;
  const commonNumber = (speaker: Speaker): number =>
    1 + COMMON_SPEAKERS.lastIndexOf(isLfe(speaker) ? 'LFE' : labelOf(speaker));
  const tracks = places.map((place, index) => ({
    place,
    pack,
    channel: `0001${hex(isCommon ? commonNumber(speakers[place]) : OWN + index)}`,
  }));
  if (isCommon) return { tracks, formats: [] };
  const formats = [
    packFormat(pack, layoutLabel(layout), TYPES.bed, tracks),
    ...tracks.map((track) => speakerChannel(track, speakers[track.place])),
    ...tracks.map((track) => streamFormat(track, speakers[track.place].name, false)),
    ...tracks.map((track) => trackFormat(track, speakers[track.place].name)),
  ];
  return { tracks, formats };
}

export const plainMaster: MasterOf = (layout, audio) => {
  const order = ambisonicOrderOf(layout);
  const { tracks, formats } = order === null ? speakerPack(layout) : ambisonicPack(layout, order);
  const title = audio.metadata?.parentName?.replace(/\.\w+$/, '') || 'Programme';
  const xml = (frames: number): Buffer => {
    const { start, end } = timesOf(audio, frames);
    const format = element('audioFormatExtended', { version: 'ITU-R_BS.2076-2' }, [
      named('audioProgramme', 'APR_1001', title, { start, end }, [leaf('audioContentIDRef', 'ACO_1001')]),
      named('audioContent', 'ACO_1001', title, {}, [leaf('audioObjectIDRef', 'AO_1001')]),
      named('audioObject', 'AO_1001', layoutLabel(layout), {}, [
        leaf('audioPackFormatIDRef', `AP_${tracks[0].pack}`),
        ...tracks.map((_, track) => leaf('audioTrackUIDRef', uidOf(track))),
      ]),
      ...formats,
      ...trackUids(tracks, audio),
    ]);
    return axmlOf('ebuCore_2017', format);
  };
  return {
    places: tracks.map(({ place }) => place),
    chunks: (frames) => ({ axml: chunkOf(xml(frames)), chna: chnaOf(tracks) }),
  };
};
