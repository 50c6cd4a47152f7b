/** Takes the speech out before the upmix, and puts it back in the front speakers after it. */
import { Delay } from '../../blocks/delay.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { searchedChannels, speechSearchGains } from '../../blocks/speech/channels.ts';
import { FrontPicker } from '../../blocks/speech/front-picker.ts';
import { type DialoguePicker, DialogueSplitter, type PickerSetup } from '../../blocks/speech/splitter.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import type { DialogueDesign } from './dialogue-design.ts';
import { CentrePicker } from './dialogue-picker.ts';
import type { UpmixValues } from './params.ts';
import type { UpmixView } from './view.ts';

/** The view's powers are averaged over about this long. */
const METER_S = 0.1;

interface Upmix extends Stage<UpmixValues> {
  inspect(): UpmixView;
}

export class DialogueHold implements Stage<UpmixValues> {
  readonly latencyFrames: number;
  readonly tailFrames: number;
  private readonly upmix: Upmix;
  private readonly splitter: DialogueSplitter;
  private readonly searched: readonly number[];
  private readonly delays: readonly Delay[];
  /** The output speakers that play speech, and a row for each. */
  private readonly speakers: readonly number[];
  private readonly held: Planes;
  private readonly mixer: Mixer;
  private readonly shownSpeakers: readonly number[];
  private readonly powers: Float64Array;
  private readonly meterFrames: number;

  constructor(upmix: Upmix, context: StageContext, design: DialogueDesign) {
    const { weights, isFromPair, isEncoded, gains, shownSpeakers } = design;
    const { arena, sampleRate, input, output } = context;
    const createPicker = (setup: PickerSetup): DialoguePicker =>
      isFromPair ? new CentrePicker(setup, isEncoded) : new FrontPicker(setup, input);
    this.upmix = upmix;
    this.splitter = new DialogueSplitter(arena, sampleRate, weights, speechSearchGains(input), createPicker);
    this.latencyFrames = this.splitter.latencyFrames + upmix.latencyFrames;
    this.tailFrames = this.splitter.tailFrames + upmix.tailFrames;
    this.searched = searchedChannels(input);
    this.delays = this.splitter.dialogue.rows.map(() => new Delay(arena, upmix.latencyFrames));
    this.speakers = [...gains.keys()].filter((speaker) => gains[speaker].some((gain) => gain !== 0));
    this.held = arena.planes(this.speakers.length);
    this.mixer = new Mixer(
      this.speakers.map((speaker) => gains[speaker]),
      sampleRate,
    );
    this.shownSpeakers = shownSpeakers;
    this.powers = new Float64Array(output.speakers.length);
    this.meterFrames = METER_S * sampleRate;
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { searched, delays, speakers, powers } = this;
    const { delayed, dialogue } = this.splitter;
    this.splitter.process(input.rows, frames);
    for (let row = 0; row < searched.length; row++)
      kernels.addScaled(dialogue.rows[row].byteOffset, delayed.rows[searched[row]].byteOffset, frames, -1);
    this.upmix.process(delayed, output, frames);
    for (let row = 0; row < delays.length; row++) delays[row].process(dialogue.rows[row], dialogue.rows[row], frames);
    this.mixer.process(dialogue.rows, this.held.rows, frames);
    const newShare = 1 - Math.exp(-frames / this.meterFrames);
    for (let row = 0; row < speakers.length; row++) {
      const speech = this.held.rows[row].byteOffset;
      const speaker = speakers[row];
      kernels.addScaled(speech, output.rows[speaker].byteOffset, frames, 1);
      powers[speaker] += newShare * (kernels.dot(speech, speech, frames) / frames - powers[speaker]);
    }
  }

  update(values: UpmixValues, design: unknown): void {
    this.upmix.update?.(values, design);
  }

  reset(startFrame: number): void {
    this.splitter.reset();
    this.upmix.reset(startFrame);
    for (const delay of this.delays) delay.reset();
    this.powers.fill(0);
  }

  inspect(): UpmixView {
    const view = this.upmix.inspect();
    const speakerDirectPower = view.speakerDirectPower.map(
      (power, speaker) => power + (this.shownSpeakers.includes(speaker) ? this.powers[speaker] : 0),
    );
    return { ...view, speakerDirectPower };
  }
}
