/** Without a speaker set, the monitor takes the room to be the programme's own layout, on the device's usual outputs. */
import { counterpartOf } from '../../../../dsp/core/fold-down.ts';
import { layoutOf, parseLayout } from '../../../../dsp/core/layout-text.ts';
import { isLfe, type Layout, layoutLabel, type Speaker, usualSpeaker } from '../../../../dsp/core/layouts.ts';
import type { ChainPlan } from '../../../../dsp/core/plan.ts';
import type { Route } from '../../../api/schemas/monitor.ts';
import { defaultOutputs, layoutWithin, routeOf, usedOutputs } from '../../../plan/studio/route.ts';
import type { MonitorRequest } from './plan.ts';

const STEREO = parseLayout('2.0');

const holds = (layout: Layout, other: Layout): boolean =>
  other.speakers.every((speaker) => counterpartOf(speaker, other, layout));

function ownRoute(layout: Layout, { device, routes }: MonitorRequest): Route | undefined {
  return Object.hasOwn(routes, device.id) ? routes[device.id][layout.name] : undefined;
}

/** The speakers that the user means to hear, whatever the device has. */
export function wantedLayout({ input, output }: ChainPlan, request: MonitorRequest, isBinaural: boolean): Layout {
  const { settings } = request;
  const wantsSource = settings.listenTo === 'source' || settings.output === 'headphones';
  const needsSource = wantsSource && !isBinaural && input.speakers.length > output.speakers.length;
  const layout = needsSource ? input : output;
  // Not every room has a centre speaker, so mono plays between left and right unless it has been routed.
  // So do tracks, of which the fourth must not reach a subwoofer.
  return (layout.speakers.length === 1 || layout.kind) && !ownRoute(layout, request) ? STEREO : layout;
}

/** Bass management needs a subwoofer, even for a layout that has no LFE. */
function withSubwoofer(layout: Layout): Layout {
  if (layout.speakers.some(isLfe)) return layout;
  const fronts = layout.speakers.findLastIndex(({ name }) => ['L', 'R', 'C'].includes(name)) + 1;
  const at = fronts || layout.speakers.length;
  return layoutOf([...layout.speakers.slice(0, at), usualSpeaker('LFE') as Speaker, ...layout.speakers.slice(at)]);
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

export function fitToDevice(
  wanted: Layout,
  request: MonitorRequest,
  notices: Set<string>,
): { layout: Layout; route: Route } {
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
