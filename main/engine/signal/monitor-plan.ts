/** Works out what the monitor does, from the settings, the chain's plan and the device. */
import { counterpartOf, foldDownMatrix } from '../../../dsp/core/fold-down.ts';
import { layoutOf, parseLayout } from '../../../dsp/core/layout-text.ts';
import { groupOf, isLfe, type Layout, layoutLabel, type Speaker, usualSpeaker } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { ChainPlan } from '../../../dsp/core/plan.ts';
import { foldDownOfChain } from '../../../dsp/stages/upmix/fold-down-of-chain.ts';
import type { Device } from '../../api/schemas/engine.ts';
import type { MonitorSettings, OutputSettings, Route } from '../../api/schemas/monitor.ts';
import type { HeadPose } from '../../api/schemas/tracker.ts';
import { defaultOutputs, layoutWithin, routeOf, usedOutputs } from '../devices/route.ts';
import type { Choices } from './loudness-match.ts';
import { headphoneStages, type MonitorStages, speakerStages } from './monitor-stages.ts';

const STEREO = parseLayout('2.0');
const MONO = parseLayout('1.0');

export interface MonitorPlan extends MonitorStages {
  readonly settings: MonitorSettings;
  /** The speakers, real or virtual, that the comparison feeds. */
  readonly room: Layout;
  /** From the source's channels, then the chain's, to the room: without solo and mute, and as heard. */
  readonly choices: Choices;
  readonly heard: Matrix;
  /** What reaches the route. */
  readonly layout: Layout;
  readonly route: Route;
  readonly notices: readonly string[];
}

export interface MonitorWish {
  readonly settings: MonitorSettings;
  readonly routes: OutputSettings['routes'];
  /** With the outputs that can really be had. */
  readonly device: Device;
  readonly trackedPose: HeadPose;
}

function product(...matrices: Matrix[]): Matrix {
  return matrices.reduce((a, b) =>
    a.map((row) => b[0].map((_, column) => row.reduce((sum, gain, k) => sum + gain * b[k][column], 0))),
  );
}

const holds = (layout: Layout, other: Layout): boolean =>
  other.speakers.every((speaker) => counterpartOf(speaker, other, layout));

/** Moves a layout's channels onto other speakers. A lone channel stays on a centre, where there is one. */
function onto(to: Layout, from: Layout): Matrix {
  if (to.name !== from.name) return foldDownMatrix(from, to);
  return to.speakers.map((_, row) => from.speakers.map((__, column) => Number(row === column)));
}

function ownRoute(layout: Layout, { device, routes }: MonitorWish): Route | undefined {
  return Object.hasOwn(routes, device.id) ? routes[device.id][layout.name] : undefined;
}

/** The speakers that the user means to hear, whatever the device has. */
function wantedLayout({ input, output }: ChainPlan, wish: MonitorWish, isBinaural: boolean): Layout {
  const { settings } = wish;
  const wantsSource = settings.listenTo === 'source' || settings.output === 'headphones';
  const needsSource = wantsSource && !isBinaural && input.speakers.length > output.speakers.length;
  const layout = needsSource ? input : output;
  // Not every room has a centre speaker, so mono plays between left and right unless it has been routed.
  return layout.speakers.length === 1 && !ownRoute(layout, wish) ? STEREO : layout;
}

/** Bass management needs a subwoofer, even for a layout that has no LFE. */
function withSubwoofer(layout: Layout): Layout {
  if (layout.speakers.some(isLfe)) return layout;
  const fronts = layout.speakers.findLastIndex(({ name }) => ['L', 'R', 'C'].includes(name)) + 1;
  const at = fronts || layout.speakers.length;
  return layoutOf([...layout.speakers.slice(0, at), usualSpeaker('LFE') as Speaker, ...layout.speakers.slice(at)]);
}

/** The layout that the Fold-down choice plays: the source's, if the chain enlarged a stereo or larger one. */
function foldDownLayout({ input, output }: ChainPlan): Layout {
  return input.speakers.length > 1 && input.speakers.length < output.speakers.length ? input : STEREO;
}

function choicesOn(layout: Layout, chain: ChainPlan): Choices {
  const { input, output, stages } = chain;
  const folded = foldDownLayout(chain);
  const zeros = (count: number): number[] => new Array(count).fill(0);
  const ofChain = (matrix: Matrix): Matrix => matrix.map((row) => [...zeros(input.speakers.length), ...row]);
  const foldedTo = (to: Layout): Matrix =>
    to.name === output.name ? onto(to, to) : foldDownOfChain(stages, output, to);
  return {
    source: onto(layout, input).map((row) => [...row, ...zeros(output.speakers.length)]),
    processed: ofChain(onto(layout, output)),
    foldDown: ofChain(product(onto(layout, folded), foldedTo(folded))),
    mono: ofChain(product(onto(layout, MONO), onto(MONO, STEREO), foldedTo(STEREO))),
  };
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
function routeFor(layout: Layout, wish: MonitorWish, notices: Set<string>): Route | null {
  const { device } = wish;
  const own = ownRoute(layout, wish);
  const { length } = layout.speakers;
  if (own?.every((row) => row.length === length) && usedOutputs(own).every((output) => output < device.outputs))
    return own;
  if (own)
    notices.add(`Your route for ${layoutLabel(layout)} does not fit "${device.name}", so the default one is used.`);
  return length <= device.outputs ? routeOf(defaultOutputs(layout, device.hostApi, device.outputs)) : null;
}

function fitToDevice(wanted: Layout, wish: MonitorWish, notices: Set<string>): { layout: Layout; route: Route } {
  const { device, settings } = wish;
  const managesBass = settings.output === 'speakers' && typeof settings.speakers.bassHz === 'number';
  const smaller = layoutWithin(wanted, device.outputs);
  for (const layout of [wanted, smaller].flatMap((each) => (managesBass ? [withSubwoofer(each), each] : [each]))) {
    const route = routeFor(layout, wish, notices);
    if (!route) continue;
    if (!holds(layout, wanted)) {
      notices.add(
        `"${device.name}" has ${device.outputs} output${device.outputs > 1 ? 's' : ''}, so the monitor folds ${layoutLabel(wanted)} down to ${layoutLabel(layout)}.`,
      );
    }
    return { layout, route };
  }
  throw new RangeError(`No layout fits ${device.outputs} outputs.`);
}

export function planMonitor(chain: ChainPlan, wish: MonitorWish): MonitorPlan {
  const { settings } = wish;
  const notices = new Set<string>();
  const onHeadphones = settings.output === 'headphones';
  const isBinaural = chain.stages.some(({ active, type }) => active && type === 'binaural');
  const wanted = wantedLayout(chain, wish, isBinaural);
  const { layout, route } = fitToDevice(onHeadphones ? STEREO : wanted, wish, notices);
  const stages = onHeadphones ? headphoneStages(chain, wanted, layout, wish, isBinaural) : speakerStages(layout, wish);
  const room = onHeadphones ? wanted : layout;
  const choices = choicesOn(wanted, chain);
  const toRoom = (matrix: Matrix): Matrix => product(onto(room, wanted), matrix);
  if (onHeadphones && isBinaural) notices.add('The chain is already binaural, so the headphone monitor adds no room.');
  return {
    ...stages,
    settings,
    room,
    choices: {
      source: toRoom(choices.source),
      processed: toRoom(choices.processed),
      foldDown: toRoom(choices.foldDown),
      mono: toRoom(choices.mono),
    },
    heard: toRoom(silenced(choices[settings.listenTo], wanted, settings)),
    layout,
    route,
    notices: [...notices],
  };
}
