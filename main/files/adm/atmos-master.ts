/** ADM in Dolby's Atmos master profile: a bed of up to 7.1.2, and a still object for each other speaker. */
import { isLfe, type Layout } from '../../../dsp/core/layouts.ts';
import type { Vector } from '../../../dsp/immersive/geometry.ts';
import { roomPositions } from '../../../dsp/immersive/room-positions.ts';
import { chunkOf } from './chunks.ts';
import { writeDbmd } from './dbmd.ts';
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
import { axmlOf, element, hex, leaf, type Markup, named, timeText } from './xml-writer.ts';

/** Each bed channel's name after `RoomCentric`, and its place. Those on the right mirror the left. */
const BED_CHANNELS: Readonly<Record<string, readonly [string, Vector]>> = {
  L: ['Left', [-1, 1, 0]],
  C: ['Center', [0, 1, 0]],
  LFE: ['LFE', [-1, 1, -1]],
  Ls: ['LeftSurround', [-1, -1, 0]],
  Lss: ['LeftSideSurround', [-1, 0, 0]],
  Lrs: ['LeftRearSurround', [-1, -1, 0]],
  Lts: ['LeftTopSurround', [-1, 0, 1]],
};
/** Objects come after a full bed, because some tools refuse them on the first ten tracks. */
const FULL_BED = 'L R C LFE Lss Rss Lrs Rrs Lts Rts';
const SMALLER_BEDS: Readonly<Record<string, string>> = {
  '2.0': 'L R',
  '3.0': 'L R C',
  '5.0': 'L R C Ls Rs',
  '5.1': 'L R C LFE Ls Rs',
  '7.0': 'L R C Lss Rss Lrs Rrs',
  '7.1': 'L R C LFE Lss Rss Lrs Rrs',
};
const BED_PACK = '00011001';
const FIRST_OBJECT_ID = 0x100b;

interface Track extends TrackIds {
  readonly name: string;
  /** Of a bed channel. */
  readonly label: string | null;
  readonly at: Vector;
  readonly place: number;
}

function tracksOf(layout: Layout): { bed: Track[]; objects: Track[] } {
  const mains = layout.speakers.filter((speaker) => !isLfe(speaker));
  const inRoom = roomPositions(mains);
  const positions = layout.speakers.map((speaker) => inRoom[mains.indexOf(speaker)]);
  const bed = (SMALLER_BEDS[layout.name] ?? FULL_BED).split(' ').map((label, index): Track => {
    const isRight = label.startsWith('R');
    const [name, [x, y, z]] = BED_CHANNELS[label.replace(/^R/, 'L')];
    const at: Vector = [isRight ? -x : x, y, z];
    return {
      name: `RoomCentric${isRight ? name.replace('Left', 'Right') : name}`,
      label: `RC_${label}`,
      at,
      place: label === 'LFE' ? layout.speakers.findIndex(isLfe) : positions.findIndex((it) => it?.join() === at.join()),
      channel: `0001${hex(0x1001 + index)}`,
      pack: BED_PACK,
    };
  });
  const objects = [...layout.speakers.keys()]
    .filter((place) => !bed.some((track) => track.place === place))
    .map((place, index): Track => {
      const digits = `0003${hex(0x1001 + index)}`;
      return {
        name: layout.speakers[place].name,
        label: null,
        at: positions[place],
        place,
        channel: digits,
        pack: digits,
      };
    });
  return { bed, objects };
}

function channelFormat(track: Track, duration: string): Markup {
  const placed = [leaf('cartesian', 1), ...track.at.map((value, axis) => position('XYZ'[axis], value))];
  const block = track.label
    ? blockFormat(track, {}, [leaf('speakerLabel', track.label), ...placed])
    : blockFormat(track, { rtime: timeText(0), duration }, [
        ...placed,
        element('jumpPosition', { interpolationLength: '0.000000' }, 1),
      ]);
  return named('audioChannelFormat', `AC_${track.channel}`, track.name, track.label ? TYPES.bed : TYPES.object, [
    block,
  ]);
}

export const atmosMaster: MasterOf = (layout, audio) => {
  const { bed, objects } = tracksOf(layout);
  const tracks = [...bed, ...objects];
  const groups = [
    { id: 'AO_1001', name: 'Bed', type: TYPES.bed, members: bed },
    ...objects.map((it, index) => ({
      id: `AO_${hex(FIRST_OBJECT_ID + index)}`,
      name: it.name,
      type: TYPES.object,
      members: [it],
    })),
  ];
  const xml = (frames: number): Buffer => {
    const { start, end, duration } = timesOf(audio, frames);
    const format = element('audioFormatExtended', {}, [
      // The profile is recognised by this name.
      named('audioProgramme', 'APR_1001', 'Atmos_Master', { start, end }, [leaf('audioContentIDRef', 'ACO_1001')]),
      named('audioContent', 'ACO_1001', 'Atmos_Master_Content', {}, [
        ...groups.map(({ id }) => leaf('audioObjectIDRef', id)),
        element('dialogue', { mixedContentKind: 0 }, 2),
      ]),
      ...groups.map(({ id, name, members }) =>
        named('audioObject', id, name, { start: timeText(0), duration }, [
          leaf('audioPackFormatIDRef', `AP_${members[0].pack}`),
          ...members.map((track) => leaf('audioTrackUIDRef', uidOf(tracks.indexOf(track)))),
        ]),
      ),
      ...groups.map(({ name, type, members }) => packFormat(members[0].pack, name, type, members)),
      ...tracks.map((track) => channelFormat(track, duration)),
      ...tracks.map((track) => streamFormat(track, track.name, true)),
      ...tracks.map((track) => trackFormat(track, track.name)),
      ...trackUids(tracks, audio),
    ]);
    return axmlOf('ebuCore_2016', format);
  };
  const dbmd = writeDbmd(
    tracks.map(({ label }) => label === 'RC_LFE'),
    audio.metadata?.fields,
  );
  return {
    places: tracks.map(({ place }) => place),
    chunks: (frames) => ({ axml: chunkOf(xml(frames)), chna: chnaOf(tracks), dbmd: chunkOf(dbmd) }),
  };
};
