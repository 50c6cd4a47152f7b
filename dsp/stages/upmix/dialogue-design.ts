/** Where `dialogue=true` puts the speech that it takes out of the input. */
import { searchedChannels } from '../../blocks/speech/channels.ts';
import { loadSpeechWeights, type SpeechWeights } from '../../blocks/speech/weights.ts';
import { foldDownMatrix } from '../../core/fold-down.ts';
import type { Matrix } from '../../core/params.ts';
import type { DesignContext } from '../../core/stage.ts';
import { isDecoding } from './matrix-encoding.ts';
import { designOutputMatrix } from './output-matrix.ts';
import { isFrontPair, middleSpeakers, pairSpeakersOf } from './pair-speakers.ts';
import type { UpmixValues } from './params.ts';
import type { Routing } from './routing.ts';

export interface DialogueDesign {
  readonly weights: SpeechWeights;
  /** The speech comes from one pair, and its shared part is a third signal. */
  readonly isFromPair: boolean;
  /** The pair is decoded as Lt/Rt, so it may hold a voice that belongs in a surround. */
  readonly isEncoded: boolean;
  /** A row for each output speaker; a column for the speech of each searched channel, then one for the shared part. */
  readonly gains: Matrix;
  /** The speakers that the upmix's view accounts for. */
  readonly shownSpeakers: readonly number[];
}

/** The speech goes through the upmix's own output matrix, so it folds down as exactly as the rest does. */
export async function designDialogue(
  upmix: { readonly routing: Routing; readonly fold: Matrix; readonly outputMatrix: Matrix },
  values: UpmixValues,
  context: DesignContext,
): Promise<DialogueDesign> {
  const { input, output } = context;
  const { routing } = upmix;
  const searched = searchedChannels(input);
  const inputsFrom = output.speakers.length;
  const usual = foldDownMatrix(output, input);
  const pair = routing.pairs.find(({ inputs }) => searched.includes(inputs[0]));
  const isExact = upmix.outputMatrix.some((row) => pair && row[inputsFrom + pair.inputs[0]] !== 0);
  // The usual fold-down keeps a voice's power, which is what a free one asks for.
  const matrix = isExact
    ? upmix.outputMatrix
    : designOutputMatrix(routing, usual, { ...values, foldDown: 'exact' }, { ...context, warn: (): void => undefined });
  const gains = matrix.map((row) => searched.map((channel) => row[inputsFrom + channel]));
  const speakers = pair && pairSpeakersOf(pair, output);
  const isFromPair = searched.length === 2 && speakers !== undefined && isFrontPair(speakers);
  if (pair && speakers && isFromPair) {
    const centre: number | undefined = pair.members[middleSpeakers(speakers)[0]];
    const foldGain = (fold: Matrix): number => Math.max(...searched.map((channel) => fold[channel][centre]));
    // As in the rest of the mix, a fold-down that drops the centre must not drive it hard.
    const gain = centre === undefined ? 0 : 1 / Math.max(foldGain(isExact ? upmix.fold : usual), foldGain(usual) / 2);
    for (const [speaker, row] of gains.entries()) row.push(gain && gain * matrix[speaker][centre]);
  }
  const shownSpeakers = routing.pairs.flatMap(({ members }) => members);
  return {
    weights: await loadSpeechWeights(),
    isFromPair,
    isEncoded: isDecoding(values, input, output),
    gains,
    shownSpeakers,
  };
}
