/** The parameters and matrix rows that cannot change the sound. It is light, so that the window can ask. */
import { FOLD_DOWN_PARAMS, foldDownMatrix } from '../../core/fold-down.ts';
import { isElevated, isLfe, type Layout, layoutLabel, type Speaker } from '../../core/layouts.ts';
import { surroundSpeakers } from './matrix-encoding.ts';
import { homeOf, isFrontPair, isNearInputs, middleSpeakers, outermostDeg, pairSpeakersOf } from './pair-speakers.ts';
import { UPMIX_PARAMS, type UpmixValues } from './params.ts';
import { routeUpmix, splitsDialogue } from './routing.ts';

type Name = keyof UpmixValues;
/** When the condition holds, the named parameters are unused for that reason. */
type Rule = readonly [condition: boolean, reason: string, names: readonly Name[]];

const ALL_NAMES = Object.keys(UPMIX_PARAMS) as Name[];
const LEVELS = Object.keys(FOLD_DOWN_PARAMS) as Name[];
const DECORRELATION: readonly Name[] = ['decorrelator', 'decorrelatedDb'];
const SPREADING: readonly Name[] = ['height', 'transients', ...DECORRELATION];

function foldDownRules(values: UpmixValues, input: Layout, output: Layout): Rule[] {
  const foldWith = (name: Name, levelDb: number): string =>
    foldDownMatrix(output, input, { ...values, [name]: levelDb }).join();
  const unread = LEVELS.filter((name) => foldWith(name, 0) === foldWith(name, -6));
  const isFree = values.foldDown === 'free';
  return [
    [true, `the fold-down from ${layoutLabel(output)} to ${layoutLabel(input)} has no use for that level`, unread],
    [values.foldGains !== null && input.speakers.length > 1, 'foldGains replaces the fold-down levels', LEVELS],
    [!values.lfe, 'the LFE feed is off', ['lfeDb']],
    [isFree, 'a free fold-down leaves the LFE out', ['lfeDb']],
  ];
}

function spreadingRules(values: UpmixValues, input: Layout, output: Layout): Rule[] {
  const routing = routeUpmix(input, output);
  const pairs = routing.pairs.map((pair) => pairSpeakersOf(pair, output));
  const added = pairs.flatMap((pair) => pair.speakers.filter((_, index) => !pair.homes.flat().includes(index)));
  const front = pairs.find(isFrontPair);
  const centre = front?.speakers[middleSpeakers(front)[0]];
  const isSurround = (speaker: Speaker): boolean => !isElevated(speaker) && speaker !== centre;
  const hasFarSpeaker = pairs.some((pair) => pair.speakers.some((_, index) => !isNearInputs(pair, index)));
  const hasOuterSpeaker = front !== undefined && outermostDeg(front) > homeOf(front, 0).azimuthDeg;
  // `surround` also moves what a rear pair shares into the backs, which needs no ambience.
  const surround: Name[] = pairs.some((pair) => pair !== front && middleSpeakers(pair).length > 0) ? [] : ['surround'];
  const steady: Name[] = values.foldDown === 'exact' ? ['steady'] : [];
  const matrices: Name[] = ['steadyGains', 'transientGains'];
  const isMono = input.speakers.length === 1;
  const [from, to] = [layoutLabel(input), layoutLabel(output)];
  const adds = (what: string, clause = ''): string => `${to} adds no ${what} to ${from} ${clause}`.trim();
  return [
    [!centre, adds('centre speaker'), ['centre']],
    [!splitsDialogue(routing, input), adds('speaker', 'that the front channels could spread to'), ['dialogue']],
    [
      isMono && values.ambience <= 1 && (!centre || values.centre === 1) && !values.lfe,
      'all of a mono input stays in the middle already',
      ['dialogue'],
    ],
    [!hasOuterSpeaker, adds('speaker', 'that the front pair could widen into'), ['width']],
    [isMono, 'a mono input has no edges to widen', ['width']],
    [!added.some(isElevated), adds('height speaker'), ['height']],
    [!added.some(isSurround), adds('surround speaker'), ['surround']],
    [added.length === 0, adds('speaker for ambience'), ['ambience', 'steady', ...SPREADING, ...matrices]],
    [pairs.length === 0, adds('speaker for ambience'), ['foldGains', 'centreDb', 'surroundDb', 'heightDb']],
    [pairs.length === 0 && !values.lfe, adds('speaker for ambience'), ['foldDown']],
    [!hasFarSpeaker && !values.transientGains, adds('speaker', 'that a transient would lower'), ['transients']],
    [
      isMono && values.ambience <= 1,
      'a mono input has no ambience until ambience is above 1',
      ['surround', 'steady', ...SPREADING, ...matrices],
    ],
    [values.ambience === 0 && !values.steadyGains, 'ambience is 0', [...surround, ...steady, ...SPREADING]],
    [
      values.steadyGains !== null,
      'steadyGains replaces the matrix that it shapes',
      [...surround, 'height', 'steady', 'decorrelatedDb'],
    ],
    [values.decorrelatedDb === null && !values.steadyGains, 'decorrelatedDb is off', ['decorrelator', ...steady]],
    [values.transients === 0, 'transients is 0', ['transientGains']],
  ];
}

export function unusedUpmixParams(values: UpmixValues, input: Layout, output: Layout): Record<string, string> {
  const rules: Rule[] =
    input.name === output.name
      ? [[true, `the input is ${layoutLabel(input)} already`, ALL_NAMES.filter((name) => name !== 'layout')]]
      : [
          [!output.speakers.some(isLfe), `${layoutLabel(output)} has no LFE`, ['lfe', 'lfeGainDb', 'lfeHz', 'lfeDb']],
          [input.name !== '2.0', `a matrix-encoded track is stereo, not ${layoutLabel(input)}`, ['decode']],
          [surroundSpeakers(output).length === 0, `${layoutLabel(output)} has no surrounds to steer to`, ['decode']],
          ...spreadingRules(values, input, output),
          ...foldDownRules(values, input, output),
        ];
  const reasons: Record<string, string> = {};
  for (const [condition, reason, names] of rules) {
    if (condition) for (const name of names) reasons[name] ??= reason;
  }
  return reasons;
}

/** For each row of `steadyGains` and `transientGains`: why it has no effect, as a clause, or `null` if it has one. */
export function unusedMatrixRows(values: UpmixValues, input: Layout, output: Layout): (string | null)[] {
  const ownSpeakers = routeUpmix(input, output).homes.flatMap((homes) => (homes.length === 1 ? homes : []));
  return output.speakers.map((speaker, index) => {
    if (isLfe(speaker)) return 'the LFE takes no ambience';
    return values.foldDown === 'exact' && ownSpeakers.includes(index)
      ? `an exact fold-down gives ${speaker.name} whatever the other speakers leave of the input`
      : null;
  });
}
