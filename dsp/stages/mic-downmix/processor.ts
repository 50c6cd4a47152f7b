import { bandCentresHz, erbBandEdges } from '../../blocks/bands.ts';
import { Mixer } from '../../blocks/mixer.ts';
import { usualStftShape } from '../../blocks/stft.ts';
import type { Stage, StageContext } from '../../core/stage.ts';
import { dbToGain, powerToDb, retentionPerStep } from '../../core/units.ts';
import type { Planes } from '../../kernels/arena.ts';
import { kernels } from '../../kernels/runtime.ts';
import { CUES_PER_BAND, type CueTrack, encodeBand } from '../cue-decode/cues/cues.ts';
import { SourceStft } from '../cue-decode/cues/source-stft.ts';
import { BandCovariance } from './band-covariance.ts';
import { CueOutput, type CueSource } from './cue-output.ts';
import { cuesObstacle } from './cues-obstacle.ts';
import type { MicDownmixValues } from './declaration.ts';
import { AmbixAnalysis, type FieldAnalysis, PairAnalysis } from './field-analysis.ts';
import { lookUp, type Model, TABLE_STEPS } from './model.ts';
import { PeakGuard } from './peak-guard.ts';
import type { MicDownmixView } from './view.ts';
import { WienerFilters } from './wiener-filters.ts';

export { design } from './model.ts';

const MIN_VIEW_DB = -140;
const CUED_SPEAKERS = 5;

class MicDownmix implements Stage<MicDownmixValues>, CueSource {
  readonly latencyFrames: number;
  readonly tailFrames = 0;
  readonly sidecar: CueOutput;
  private readonly context: StageContext;
  private readonly model: Model;
  private readonly beamformer: { readonly mixer: Mixer; readonly pair: Planes } | null;
  private readonly transform: SourceStft;
  private readonly edges: Int32Array;
  private readonly covariances: BandCovariance;
  private readonly field: FieldAnalysis;
  private readonly filters: WienerFilters;
  private readonly guard: PeakGuard;
  /** A row of band gains for each output and microphone. */
  private readonly gains: Planes;
  private readonly speakers = new Float64Array(CUED_SPEAKERS + 1);

  constructor(values: MicDownmixValues, context: StageContext, model: Model) {
    const { arena, sampleRate, input, output } = context;
    const { size } = usualStftShape(sampleRate);
    const bandEdges = erbBandEdges(size, sampleRate);
    this.context = context;
    this.model = model;
    this.beamformer = model.beamformer && { mixer: new Mixer(model.beamformer, sampleRate), pair: arena.planes(2) };
    this.transform = new SourceStft(arena, size, input.speakers.length, output.speakers.length, () =>
      this.filterFrame(),
    );
    this.latencyFrames = this.transform.stft.latencyFrames;
    this.edges = arena.ints(bandEdges.length);
    this.edges.set(bandEdges);
    this.covariances = new BandCovariance(arena, this.transform.stft.inputSpectra, this.edges);
    this.field = model.pairCoherence === null ? new AmbixAnalysis() : new PairAnalysis(model.pairCoherence);
    this.filters = new WienerFilters(model, this.field, values.filter === 'single');
    this.guard = new PeakGuard(model.boost);
    this.gains = arena.planes(output.speakers.length * input.speakers.length, bandEdges.length - 1);
    // Rounded as in a file, so that both ways of decoding agree to the bit.
    const surroundGain = Math.fround(dbToGain(values.surroundDb));
    const format = { sampleRate, fftSize: size, bandEdges, surroundGain };
    this.sidecar = new CueOutput(arena, format, cuesObstacle(values, output));
    this.update(values);
    this.reset(0);
  }

  process(input: Planes, output: Planes, frames: number): void {
    const { beamformer } = this;
    beamformer?.mixer.process(input.rows, beamformer.pair.rows, frames);
    const microphones = (beamformer?.pair ?? input).rows;
    this.transform.stft.process(microphones, output.rows, frames);
    this.guard.process(microphones, output.rows, frames);
    this.sidecar.addAudio(output.rows, frames);
  }

  update({ smoothingMs }: MicDownmixValues): void {
    this.covariances.retention = retentionPerStep(
      this.transform.stft.hopFrames / this.context.sampleRate,
      smoothingMs / 1000,
    );
  }

  reset(startFrame: number): void {
    const sourceFrame = startFrame - this.context.upstreamLatencyFrames;
    this.covariances.reset();
    this.guard.reset();
    this.transform.reset(sourceFrame);
    this.sidecar.reset(sourceFrame - this.latencyFrames);
  }

  liveCues(): CueTrack {
    return this.sidecar.demand();
  }

  inspect(): MicDownmixView {
    const { field, model, covariances } = this;
    const { bandEdges, fftSize, sampleRate } = this.sidecar.format;
    const bands = Array.from(covariances.powers, (power, band) => {
      if (power === 0) return { azimuthDeg: 0, diffuseness: 1 };
      field.analyse(covariances, band);
      return { azimuthDeg: lookUp(model.azimuthsDeg, 1, 0, field.position), diffuseness: field.diffuseness };
    });
    const toMeanPower = 4 / fftSize ** 2 / field.steering.length;
    return {
      frequenciesHz: bandCentresHz(bandEdges, fftSize, sampleRate),
      azimuthsDeg: bands.map(({ azimuthDeg }) => azimuthDeg),
      diffuseness: bands.map(({ diffuseness }) => diffuseness),
      levelsDb: Array.from(covariances.powers, (power) => Math.max(MIN_VIEW_DB, powerToDb(power * toMeanPower))),
      reachDeg: model.azimuthsDeg[TABLE_STEPS],
    };
  }

  private filterFrame(): void {
    const { covariances, sidecar } = this;
    const { endHop } = this.transform;
    const cueIndex = endHop / 2 - 1;
    const cues = sidecar.isWanted && endHop > 0 && endHop % 2 === 0 ? sidecar.frame(cueIndex) : null;
    covariances.update();
    for (let band = 0; band < covariances.powers.length; band++) {
      const isSilent = covariances.powers[band] === 0;
      if (!isSilent) this.field.analyse(covariances, band);
      this.solveBand(band, isSilent);
      if (cues && isSilent) cues.fill(0, CUES_PER_BAND * band, CUES_PER_BAND * (band + 1));
      else if (cues) this.cueBand(band, cues);
    }
    if (cues) sidecar.finishFrame(cueIndex);
    this.mixSpectra();
  }

  private solveBand(band: number, isSilent: boolean): void {
    const { filters } = this;
    const { rows } = this.gains;
    const count = filters.gains.length;
    for (let output = 0; output * count < rows.length; output++) {
      if (isSilent) filters.gains.fill(0);
      else filters.solve(output, this.covariances.frame[band]);
      for (let row = 0; row < count; row++) rows[output * count + row][band] = filters.gains[row];
    }
  }

  private cueBand(band: number, cues: Int8Array): void {
    const { field, model, speakers } = this;
    const total = field.directPower + field.diffusePower;
    const amplitude = Math.sqrt(field.directPower / total);
    for (let row = 0; row < CUED_SPEAKERS; row++) {
      speakers[row] = amplitude * lookUp(model.speakerGains, CUED_SPEAKERS, row, field.position);
    }
    speakers[CUED_SPEAKERS] = (model.speakerDiffusePower * field.diffusePower) / total;
    encodeBand(speakers, this.sidecar.format, cues, CUES_PER_BAND * band);
  }

  private mixSpectra(): void {
    const { inputSpectra, outputSpectra, fft } = this.transform.stft;
    const { byteOffset: edges, length: edgeCount } = this.edges;
    for (let output = 0, cell = 0; output < outputSpectra.length; output++) {
      const target = outputSpectra[output].pointer;
      kernels.clearSamples(target, 2 * fft.paddedBinCount);
      for (let row = 0; row < inputSpectra.length; row++, cell++) {
        const gains = this.gains.rows[cell].byteOffset;
        kernels.addBandScaled(inputSpectra[row].pointer, target, fft.paddedBinCount, edges, edgeCount - 1, gains);
      }
    }
  }
}

export function create(values: MicDownmixValues, context: StageContext, model: Model): Stage<MicDownmixValues> {
  return new MicDownmix(values, context, model);
}
