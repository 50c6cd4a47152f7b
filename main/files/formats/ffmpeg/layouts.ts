/** ffmpeg's names for layouts, and the channels that they stand for. */
import { runFfmpeg } from './program.ts';

/** These mean the same in every version. ffmpeg is asked for the others. */
const COMMON_LAYOUTS = new Map([
  ['mono', 'FC'],
  ['stereo', 'FL+FR'],
  ['5.1', 'FL+FR+FC+LFE+BL+BR'],
  ['5.1(side)', 'FL+FR+FC+LFE+SL+SR'],
  ['7.1', 'FL+FR+FC+LFE+BL+BR+SL+SR'],
]);

export interface AudioShape {
  readonly sampleRate: number;
  /** As ffmpeg prints it: `5.1(side)`, `3 channels (FL+FC+FR)`, `ambisonic 1`, or `6 channels` if nothing is known. */
  readonly layout: string;
  /** ffmpeg's name for each channel, in the order that it delivers them. Empty where it has none. */
  readonly labels: readonly string[];
}

export async function labelsOf(program: string, layout: string): Promise<string[]> {
  const [, order, extra] = /^ambisonic (\d+)(?:\+(.+))?$/.exec(layout) ?? [];
  if (order) {
    const field = Array.from({ length: (Number(order) + 1) ** 2 }, (_, acn) => `ACN${acn}`);
    return extra ? [...field, ...(await labelsOf(program, extra))] : field;
  }
  const [, count, list] = /^(\d+) channels?(?: \((.+)\))?/.exec(layout) ?? [];
  if (list) return list.split('+').map((label) => label.replace(/@.*/, '').replace(/^AMBI/, 'ACN'));
  if (count) return new Array(Number(count)).fill('');
  const common = COMMON_LAYOUTS.get(layout);
  if (common) return common.split('+');
  const { text } = await runFfmpeg(program, ['-layouts']);
  const row = text.split(/\r?\n/).find((line) => line.startsWith(`${layout} `));
  return row?.slice(layout.length).trim().split('+') ?? [];
}

/** Those that `speakerNamed` does not know by ffmpeg's name. */
const OTHER_LABELS: Readonly<Record<string, string>> = {
  DL: 'L',
  DR: 'R',
  BIL: 'L',
  BIR: 'R',
  SDL: 'Ls',
  SDR: 'Rs',
  SSL: 'Ls',
  SSR: 'Rs',
  TTL: 'Ltm',
  TTR: 'Rtm',
};

export function speakerLabels(labels: readonly string[]): string[] {
  // Beside another pair of sides, as in a MOV, SL and SR are the rear pair.
  const hasOtherSides = labels.some((label) => /^S[DS]L$/.test(label));
  return labels.map((label) => OTHER_LABELS[label] ?? (hasOtherSides ? label.replace(/^S([LR])$/, 'B$1') : label));
}

/** For people: `5.1`, `stereo`, `6 channels`. */
export const describeLayout = (layout: string): string =>
  layout.replace(/ ?\(.*\)$/, '').replace(/^1 channels?$/, 'mono');
