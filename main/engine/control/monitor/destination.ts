/** Where the monitor plays: on a speaker set, on headphones, or on the device's usual outputs. */
import { parseLayout } from '../../../../dsp/core/layout-text.ts';
import { isLfe, type Layout, layoutLabel } from '../../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../../dsp/core/params.ts';
import { type ChainPlan, isBinaural as hasBinauralStage } from '../../../../dsp/core/plan.ts';
import type { Device } from '../../../api/schemas/engine.ts';
import type { Route } from '../../../api/schemas/monitor.ts';
import type { SpeakerSet } from '../../../api/schemas/studio.ts';
import { placeOnRoom } from '../../../plan/studio/placement.ts';
import { usedOutputs } from '../../../plan/studio/route.ts';
import { layoutOfSet, outputsOfColumn, routeOfSet } from '../../../plan/studio/speaker-set.ts';
import { cachedByLayouts, comparedLayouts, onto, product } from './comparisons.ts';
import type { MonitorRequest } from './plan.ts';
import { headphoneStages, type MonitorStages, speakerSetStages, speakerStages } from './stages.ts';
import { fitToDevice, wantedLayout } from './usual-route.ts';

const STEREO = parseLayout('2.0');

export interface Destination extends MonitorStages {
  /** The speakers, real or virtual, that the programme is placed on. */
  readonly room: Layout;
  /** What reaches the route. */
  readonly layout: Layout;
  readonly route: Route;
  readonly notices: readonly string[];
  /** From a layout's channels to the room. */
  place(layout: Layout): Matrix;
}

const placementOn = cachedByLayouts((room, programme) => placeOnRoom(programme, room));
const outputsText = ({ name, outputs }: Device): string => `"${name}" has ${outputs} output${outputs === 1 ? '' : 's'}`;

/** A speaker whose output the device lacks counts as absent. Nothing is ever moved to an output that the set does not name. */
function onSpeakerSet(set: SpeakerSet, chain: ChainPlan, { device, settings }: MonitorRequest): Destination {
  const wired = routeOfSet(set);
  const absent = set.speakers.filter((_, column) => outputsOfColumn(wired, column)[0] > device.outputs);
  const isUnreachable = absent.length === set.speakers.length;
  const speakers = set.speakers.filter((speaker) => isUnreachable || !absent.includes(speaker));
  const room = layoutOfSet({ speakers });
  const heard = comparedLayouts(chain)[settings.listenTo];
  const { changes } = placementOn(room, heard);
  const measured = speakers.filter(({ distanceM }) => distanceM !== null);
  const notices = [
    absent.length > 0 &&
      !isUnreachable &&
      `${outputsText(device)}, so "${set.name}" plays without ${absent.map(({ name }) => name).join(', ')}.`,
    changes.length > 0 && `"${set.name}" lacks speakers of ${layoutLabel(heard)}: ${changes.join(', ')}.`,
    set.bassHz !== null && !room.speakers.some(isLfe) && `"${set.name}" has no subwoofer, so its crossover is off.`,
    measured.length === 1 &&
      speakers.length > 1 &&
      `In "${set.name}" only ${measured[0].name} has a distance, which has no effect; give the other speakers theirs too.`,
  ];
  const refusal = `${outputsText(device)}, and "${set.name}" uses none of them; choose another device or speaker set.`;
  return {
    ...speakerSetStages({ ...set, speakers }, room),
    refusals: isUnreachable ? [refusal] : [],
    room,
    layout: room,
    route: wired.slice(0, device.outputs).map((row) => speakers.map((speaker) => row[set.speakers.indexOf(speaker)])),
    notices: notices.filter((notice) => notice !== false),
    place: (layout) => placementOn(room, layout).matrix,
  };
}

function onUsualOutputs(chain: ChainPlan, request: MonitorRequest): Destination {
  const notices = new Set<string>();
  const wanted = wantedLayout(chain, request, hasBinauralStage(chain));
  const { layout: room, route } = fitToDevice(wanted, request, notices);
  return {
    ...speakerStages(room, request),
    room,
    layout: room,
    route,
    notices: [...notices],
    place: (layout) => (room === wanted ? onto(room, layout) : product(onto(room, wanted), onto(wanted, layout))),
  };
}

/** Stereo's usual outputs may feed quite other speakers in this room, which would play the headphones' signal untrimmed. */
function sharedOutputsNotice(route: Route, { device, settings }: MonitorRequest): string | null {
  const { speakerSet: set, headphoneRoute } = settings;
  if (!set || headphoneRoute || (set.deviceId ?? device.id) !== device.id) return null;
  const wired = routeOfSet(set);
  const fed = set.speakers.filter((_, column) => usedOutputs(route).some((output) => wired[output]?.[column]));
  if (fed.every(({ name, trimDb }) => (name === 'L' || name === 'R') && trimDb >= 0)) return null;
  const names = fed.map(({ name }) => name).join(' and ');
  return `The headphones share their outputs with ${names} of "${set.name}", without its trims; give the profile outputs of its own.`;
}

function onHeadphones(chain: ChainPlan, request: MonitorRequest): Destination {
  const { device, settings } = request;
  const notices = new Set<string>();
  const isBinaural = hasBinauralStage(chain);
  const room = wantedLayout(chain, request, isBinaural);
  const { layout, route } = settings.headphoneRoute
    ? { layout: STEREO, route: settings.headphoneRoute }
    : fitToDevice(STEREO, request, notices);
  const stages = headphoneStages(chain, room, layout, request, isBinaural);
  // The first two outputs may well feed speakers, so they are no fallback.
  const missing = usedOutputs(route).find((output) => output >= device.outputs);
  const refusals =
    missing === undefined
      ? []
      : [`${outputsText(device)}, and the headphones are on output ${missing + 1}; choose other outputs for them.`];
  const shared = sharedOutputsNotice(route, request);
  if (shared) notices.add(shared);
  if (isBinaural) notices.add('The chain is already binaural, so the headphone monitor adds no room.');
  return {
    ...stages,
    refusals: [...stages.refusals, ...refusals],
    room,
    layout,
    route: route.slice(0, device.outputs),
    notices: [...notices],
    place: (from) => onto(room, from),
  };
}

export function destinationOf(chain: ChainPlan, request: MonitorRequest): Destination {
  const { output, speakerSet } = request.settings;
  if (output === 'headphones') return onHeadphones(chain, request);
  return speakerSet ? onSpeakerSet(speakerSet, chain, request) : onUsualOutputs(chain, request);
}
