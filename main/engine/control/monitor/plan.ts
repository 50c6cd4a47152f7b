/** Works out what the monitor does, from the settings, the chain's plan and the device. */

import { counterpartOf } from '../../../../dsp/core/fold-down.ts';
import { layoutOf, parseLayout } from '../../../../dsp/core/layout-text.ts';
import { groupOf, isLfe, type Layout, layoutLabel, type Speaker, usualSpeaker } from '../../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../../dsp/core/params.ts';
import { type ChainPlan, isBinaural as hasBinauralStage } from '../../../../dsp/core/plan.ts';
import type { Device } from '../../../api/schemas/engine.ts';
import type { MonitorSettings, OutputSettings, Route } from '../../../api/schemas/monitor.ts';
import { defaultOutputs, layoutWithin, routeOf, usedOutputs } from '../../devices/route.ts';
import type { MonitorMix } from '../../realtime/monitor.ts';
import { comparisonsOn, onto, product } from './comparisons.ts';
import { headphoneStages, type MonitorStages, speakerStages } from './stages.ts';

const STEREO = parseLayout('2.0');

export interface MonitorPlan extends MonitorMix, MonitorStages {
  readonly notices: readonly string[];
}

export interface MonitorRequest {
  readonly settings: MonitorSettings;
  readonly routes: OutputSettings['routes'];
  /** With the outputs that can really be had. */
  readonly device: Device;
}

const holds = (layout: Layout, other: Layout): boolean =>
  other.speakers.every((speaker) => counterpartOf(speaker, other, layout));

function ownRoute(layout: Layout, { device, routes }: MonitorRequest): Route | undefined {
  return Object.hasOwn(routes, device.id) ? routes[device.id][layout.name] : undefined;
}

/** The speakers that the user means to hear, whatever the device has. */
function wantedLayout({ input, output }: ChainPlan, request: MonitorRequest, isBinaural: boolean): Layout {
  const { settings } = request;
  const wantsSource = settings.listenTo === 'source' || settings.output === 'headphones';
  const needsSource = wantsSource && !isBinaural && input.speakers.length > output.speakers.length;
  const layout = needsSource ? input : output;
  // Not every room has a centre speaker, so mono plays between left and right unless it has been routed.
  return layout.speakers.length === 1 && !ownRoute(layout, request) ? STEREO : layout;
}

/** Bass management needs a subwoofer, even for a layout that has no LFE. */
function withSubwoofer(layout: Layout): Layout {
  if (layout.speakers.some(isLfe)) return layout;
  const fronts = layout.speakers.findLastIndex(({ name }) => ['L', 'R', 'C'].includes(name)) + 1;
  const at = fronts || layout.speakers.length;
  return layoutOf([...layout.speakers.slice(0, at), usualSpeaker('LFE') as Speaker, ...layout.speakers.slice(at)]);
}

/** Solo and mute take speakers and groups. A solo of speakers that this layout lacks silences nothing. */
export function audibleSpeakers(layout: Layout, { soloed, muted }: MonitorSettings): Speaker[] {
  const isIn = (names: readonly string[], speaker: Speaker): boolean =>
    names.includes(speaker.name) || names.includes(groupOf(speaker));
  const hasSolo = layout.speakers.some((speaker) => isIn(soloed, speaker));
  return layout.speakers.filter((speaker) => !isIn(muted, speaker) && (!hasSolo || isIn(soloed, speaker)));
}

function silenced(matrix: Matrix, layout: Layout, settings: MonitorSettings): Matrix {
  const audible = audibleSpeakers(layout, settings);
  return matrix.map((row, index) => (audible.includes(layout.speakers[index]) ? row : row.map(() => 0)));
}

/** The user's route if it fits the device, or the default one if the layout does. */
function routeFor(layout: Layout, request: MonitorRequest, notices: Set<string>): Route | null {
  const { device } = request;
  const own = ownRoute(layout, request);
  const { length } = layout.speakers;
  if (own?.every((row) => row.length === length) && usedOutputs(own).every((output) => output < device.outputs))
    return own;
  if (own)
    notices.add(`Your route for ${layoutLabel(layout)} does not fit "${device.name}", so the default one is used.`);
  return length <= device.outputs ? routeOf(defaultOutputs(layout, device.hostApi, device.outputs)) : null;
}

function fitToDevice(wanted: Layout, request: MonitorRequest, notices: Set<string>): { layout: Layout; route: Route } {
  const { device, settings } = request;
  const managesBass = settings.output === 'speakers' && typeof settings.speakers.bassHz === 'number';
  const layouts = wanted.speakers.length > device.outputs ? [wanted, layoutWithin(wanted, device.outputs)] : [wanted];
  for (const layout of layouts.flatMap((each) => (managesBass ? [withSubwoofer(each), each] : [each]))) {
    const route = routeFor(layout, request, notices);
    if (!route) continue;
    if (layout !== wanted && !holds(layout, wanted)) {
      notices.add(
        `"${device.name}" has ${device.outputs} output${device.outputs > 1 ? 's' : ''}, so the monitor folds ${layoutLabel(wanted)} down to ${layoutLabel(layout)}.`,
      );
    }
    return { layout, route };
  }
  throw new RangeError(`No layout fits ${device.outputs} outputs.`);
}

export function planMonitor(chain: ChainPlan, request: MonitorRequest): MonitorPlan {
  const { settings } = request;
  const notices = new Set<string>();
  const onHeadphones = settings.output === 'headphones';
  const isBinaural = hasBinauralStage(chain);
  const wanted = wantedLayout(chain, request, isBinaural);
  const { layout, route } = fitToDevice(onHeadphones ? STEREO : wanted, request, notices);
  const stages = onHeadphones
    ? headphoneStages(chain, wanted, layout, request, isBinaural)
    : speakerStages(layout, request);
  const room = onHeadphones ? wanted : layout;
  const comparisons = comparisonsOn(wanted, chain);
  const toRoom = (matrix: Matrix): Matrix => (room === wanted ? matrix : product(onto(room, wanted), matrix));
  if (onHeadphones && isBinaural) notices.add('The chain is already binaural, so the headphone monitor adds no room.');
  return {
    ...stages,
    settings,
    room,
    comparisons: {
      source: toRoom(comparisons.source),
      processed: toRoom(comparisons.processed),
      foldDown: toRoom(comparisons.foldDown),
      mono: toRoom(comparisons.mono),
    },
    heard: toRoom(silenced(comparisons[settings.listenTo], wanted, settings)),
    layout,
    route,
    notices: [...notices],
  };
}
