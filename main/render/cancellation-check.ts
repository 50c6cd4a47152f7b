/** Notices a fold-down that cancels: its output is well below what the same channels would give if they were unrelated. */
import type { Chain, ChainLink } from '../../dsp/core/chain.ts';
import { layoutLabel } from '../../dsp/core/layouts.ts';
import type { Matrix } from '../../dsp/core/params.ts';
import { abilitiesOf } from '../../dsp/core/plan.ts';
import { powerToDb } from '../../dsp/core/units.ts';
import { kernels } from '../../dsp/kernels/runtime.ts';

/** Two equal channels lose this much at a correlation of −0.29. */
const WHOLE_LOSS_DB = 1.5;
/** A fault in only part of the programme must lose this much, for this many periods on end. */
const PASSAGE_LOSS_DB = 6;
const PASSAGE_PERIODS = 2;
const PERIOD_S = 1;
/** −70 dBFS. */
const QUIET_POWER = 1e-7;
const SILENCE_LOSS_DB = 60;

const energyOf = (row: Float32Array, frames: number): number => kernels.dot(row.byteOffset, row.byteOffset, frames);

class OutputEnergy {
  expected = 0;
  actual = 0;
  periodExpected = 0;
  periodActual = 0;
  cancelledPeriods = 0;
  /** Of the first passage that cancels. */
  passageStartS: number | null = null;

  get lossDb(): number {
    return powerToDb((this.expected + this.periodExpected) / (this.actual + this.periodActual));
  }

  endPeriod(frames: number, endS: number): void {
    const { periodExpected, periodActual } = this;
    const cancels = periodExpected > QUIET_POWER * frames && powerToDb(periodExpected / periodActual) > PASSAGE_LOSS_DB;
    this.cancelledPeriods = cancels ? this.cancelledPeriods + 1 : 0;
    if (this.cancelledPeriods === PASSAGE_PERIODS)
      this.passageStartS ??= Math.max(0, endS - PASSAGE_PERIODS * PERIOD_S);
    this.expected += periodExpected;
    this.actual += periodActual;
    this.periodExpected = 0;
    this.periodActual = 0;
  }
}

class FoldDown {
  readonly link: ChainLink;
  readonly outputs: readonly OutputEnergy[];
  private readonly gains: Matrix;

  constructor(link: ChainLink, gains: Matrix) {
    this.link = link;
    this.gains = gains;
    this.outputs = gains.map(() => new OutputEnergy());
  }

  measure(frames: number): void {
    const inputs = this.link.input.rows.map((row) => energyOf(row, frames));
    for (const [index, output] of this.outputs.entries()) {
      output.periodExpected += this.gains[index].reduce((sum, gain, column) => sum + gain * gain * inputs[column], 0);
      output.periodActual += energyOf(this.link.output.rows[index], frames);
    }
  }

  /** How much is lost, and where; `null` if nothing is. */
  describeLoss(): string | null {
    const { outputs } = this;
    const nameOf = (output: OutputEnergy): string => this.link.planned.output.speakers[outputs.indexOf(output)].name;
    const [worst] = outputs.filter(({ lossDb }) => lossDb > WHOLE_LOSS_DB).sort((a, b) => b.lossDb - a.lossDb);
    if (worst)
      return `${nameOf(worst)} ${worst.lossDb > SILENCE_LOSS_DB ? 'is silent' : `loses ${worst.lossDb.toFixed(1)} dB`}`;
    const partly = outputs.find(({ passageStartS }) => passageStartS !== null);
    return partly
      ? `${nameOf(partly)} loses over ${PASSAGE_LOSS_DB} dB from about ${partly.passageStartS?.toFixed(0)} s`
      : null;
  }
}

export class CancellationCheck {
  private readonly foldDowns: readonly FoldDown[];
  private readonly sampleRate: number;
  private position: number;
  private periodFrames = 0;

  constructor(chain: Chain, startFrame: number) {
    this.sampleRate = chain.sampleRate;
    this.position = startFrame;
    this.foldDowns = chain.links.flatMap((link) => {
      const { values, input, output } = link.planned;
      const gains = abilitiesOf(link.planned).foldDownGains?.(values, input, output);
      return gains ? [new FoldDown(link, gains)] : [];
    });
  }

  /** Whether left and right are added together. */
  get foldsToMono(): boolean {
    return this.foldDowns.some(({ outputs }) => outputs.length === 1);
  }

  get warnings(): string[] {
    return this.foldDowns.flatMap((foldDown) => {
      const loss = foldDown.describeLoss();
      if (!loss) return [];
      const layout = layoutLabel(foldDown.link.planned.output);
      return [
        `The fold-down to ${layout} cancels: ${loss}, because the channels that it adds are out of phase. Look for an inverted channel.`,
      ];
    });
  }

  /** Call it after each run of the chain. */
  process(frames: number): void {
    for (const foldDown of this.foldDowns) foldDown.measure(frames);
    this.position += frames;
    this.periodFrames += frames;
    if (this.periodFrames < PERIOD_S * this.sampleRate) return;
    for (const output of this.foldDowns.flatMap(({ outputs }) => outputs))
      output.endPeriod(this.periodFrames, this.position / this.sampleRate);
    this.periodFrames = 0;
  }
}
