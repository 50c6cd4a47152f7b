import { Mixer } from '../../blocks/mixer.ts';
import { searchedChannels, speechSearchGains } from '../../blocks/speech/channels.ts';
import { FrontPicker } from '../../blocks/speech/front-picker.ts';
import { DialogueSplitter, type PickerSetup } from '../../blocks/speech/splitter.ts';
import { loadSpeechWeights, type SpeechWeights } from '../../blocks/speech/weights.ts';
import type { Matrix } from '../../core/params.ts';
import type { Stage, StageContext, StageSetup } from '../../core/stage.ts';
import { dbToGain } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { DialogueValues } from './declaration.ts';
import type { DialogueView } from './view.ts';

/** The view's levels are averaged over about this long. */
const METER_S = 0.05;

export const design = (): Promise<SpeechWeights> => loadSpeechWeights();

/** The columns are the input's channels, then their dialogue. With equal levels the dialogue drops out of the sum. */
export function designUpdate({ dialogueDb, backgroundDb }: DialogueValues, { input }: StageSetup): Matrix {
  const background = dbToGain(backgroundDb);
  const searched = searchedChannels(input);
  return input.speakers.map((_, row) => [
    ...input.speakers.map((_speaker, channel) => (channel === row ? background : 0)),
    ...searched.map((channel) => (channel === row ? dbToGain(dialogueDb) - background : 0)),
  ]);
}

class Dialogue implements Stage<DialogueValues> {
  readonly latencyFrames: number;
  readonly tailFrames: number;
  private readonly splitter: DialogueSplitter;
  private readonly searched: readonly number[];
  private readonly mixer: Mixer;
  private readonly mixerRows: readonly Float32Array[];
  private readonly meterFrames: number;
  private dialoguePower = 0;
  private backgroundPower = 0;

  constructor(values: DialogueValues, context: StageContext, weights: SpeechWeights) {
    const { arena, sampleRate, input } = context;
    this.searched = searchedChannels(input);
    const createPicker = (setup: PickerSetup): FrontPicker => new FrontPicker(setup, input);
    this.splitter = new DialogueSplitter(arena, sampleRate, weights, speechSearchGains(input), createPicker);
    this.latencyFrames = this.splitter.latencyFrames;
    this.tailFrames = this.splitter.tailFrames;
    this.mixer = new Mixer(designUpdate(values, context), sampleRate);
    this.mixerRows = [...this.splitter.delayed.rows, ...this.splitter.dialogue.rows];
    this.meterFrames = METER_S * sampleRate;
  }

  process(input: Planes, output: Planes, frames: number): void {
    this.splitter.process(input.rows, frames);
    this.mixer.process(this.mixerRows, output.rows, frames);
    this.measure(frames);
  }

  update(_values: DialogueValues, matrix: Matrix): void {
    this.mixer.setMatrix(matrix);
  }

  reset(): void {
    this.splitter.reset();
    this.mixer.finishRamp();
    this.dialoguePower = 0;
    this.backgroundPower = 0;
  }

  inspect(): DialogueView {
    const { dialoguePower, backgroundPower } = this;
    return { speech: this.splitter.speechPresence, dialoguePower, backgroundPower };
  }

  private measure(frames: number): void {
    const { delayed, dialogue } = this.splitter;
    let dialogueEnergy = 0;
    let backgroundEnergy = 0;
    for (let channel = 0; channel < delayed.rows.length; channel++) {
      backgroundEnergy += kernels.dot(delayed.rows[channel].byteOffset, delayed.rows[channel].byteOffset, frames);
    }
    for (let row = 0; row < dialogue.rows.length; row++) {
      const speech = dialogue.rows[row].byteOffset;
      const energy = kernels.dot(speech, speech, frames);
      dialogueEnergy += energy;
      // |x − d|² = |x|² − 2 x·d + |d|²
      backgroundEnergy += energy - 2 * kernels.dot(speech, delayed.rows[this.searched[row]].byteOffset, frames);
    }
    const newShare = 1 - Math.exp(-frames / this.meterFrames);
    this.dialoguePower += newShare * (dialogueEnergy / frames - this.dialoguePower);
    this.backgroundPower += newShare * (Math.max(0, backgroundEnergy) / frames - this.backgroundPower);
  }
}

export function create(values: DialogueValues, context: StageContext, weights: SpeechWeights): Stage<DialogueValues> {
  return new Dialogue(values, context, weights);
}
