/**
 * Constant-power panning in three dimensions, with no allocation. The speakers are sorted into rings by elevation. A
 * source is panned between two neighbours in the ring below it and in the ring above it, then between the two rings.
 */
import { pairGain } from '../../blocks/panning.ts';
import { isLfe, type Layout, type Speaker } from '../../core/layouts.ts';
import { clamp, RADIANS_PER_DEGREE, wrapDeg } from '../../core/units.ts';

/** Speakers that differ in elevation by more than this are in different rings. */
const RING_DEPTH_DEG = 20;
/** A ring of heights gives way to the one at ear level where its nearest speaker is between these angles away. */
const REACH_DEG = [60, 120];
/** The spread over which a point has turned wholly into a lobe. */
const LOBE_FROM_SPREAD = 0.4;

interface Ring {
  readonly places: number[];
  /** For the last azimuth: each speaker's power, the ring's elevation there, and how well it covers it (0 to 1). */
  readonly powers: Float64Array;
  elevationDeg: number;
  coverage: number;
}

const turnDeg = (angleDeg: number): number => ((angleDeg % 360) + 360) % 360;

function ringsOf({ speakers }: Layout): Ring[] {
  const rings: Ring[] = [];
  const rising = speakers.filter((speaker) => !isLfe(speaker)).sort((a, b) => a.elevationDeg - b.elevationDeg);
  for (const speaker of rising) {
    const fits = (place: number): boolean =>
      speaker.elevationDeg - speakers[place].elevationDeg <= RING_DEPTH_DEG &&
      Math.abs(wrapDeg(speaker.azimuthDeg - speakers[place].azimuthDeg)) > 1;
    if (!rings.at(-1)?.places.every(fits))
      rings.push({ places: [], powers: new Float64Array(speakers.length), elevationDeg: 0, coverage: 1 });
    rings[rings.length - 1].places.push(speakers.indexOf(speaker));
  }
  return rings;
}

export class Panner {
  /** One for each speaker, as the last call of `aim` left them. Their squares sum to 1. */
  readonly gains: Float64Array;
  private readonly speakers: readonly Speaker[];
  private readonly rings: readonly Ring[];
  private readonly earRing: Ring;
  private readonly lobe: Float64Array;

  constructor(layout: Layout) {
    const offLevelDeg = ({ places }: Ring): number => Math.abs(layout.speakers[places[0]].elevationDeg);
    this.speakers = layout.speakers;
    this.rings = ringsOf(layout);
    this.earRing = this.rings.reduce((best, ring) => (offLevelDeg(ring) < offLevelDeg(best) ? ring : best));
    this.gains = new Float64Array(layout.speakers.length);
    this.lobe = new Float64Array(layout.speakers.length);
  }

  aim(azimuthDeg: number, elevationDeg: number, spread: number): void {
    const { rings, gains } = this;
    gains.fill(0);
    let above = 0;
    for (let i = 0; i < rings.length; i++) {
      this.panInRing(rings[i], azimuthDeg);
      if (rings[i].elevationDeg <= elevationDeg) above = i + 1;
    }
    // Beyond the outermost rings, the source moves towards a pole, where all that ring's speakers play alike.
    const lowDeg = above > 0 ? rings[above - 1].elevationDeg : -90;
    const highDeg = above < rings.length ? rings[above].elevationDeg : 90;
    const rise = highDeg > lowDeg ? clamp((elevationDeg - lowDeg) / (highDeg - lowDeg), 0, 1) : 0;
    const upper = Math.sin((rise * Math.PI) / 2) ** 2;
    if (above > 0) this.addRing(rings[above - 1], 1 - upper);
    else this.addPole(rings[0], 1 - upper);
    if (above < rings.length) this.addRing(rings[above], upper);
    else this.addPole(rings[above - 1], upper);
    if (spread > 0) this.widen(azimuthDeg, elevationDeg, spread);
    for (let place = 0; place < gains.length; place++)
      gains[place] = gains[place] > 1e-20 ? Math.sqrt(gains[place]) : 0;
  }

  private panInRing(ring: Ring, azimuthDeg: number): void {
    const { speakers } = this;
    const { places, powers } = ring;
    let left = 0;
    let right = 0;
    let leftDeg = 361;
    let rightDeg = 361;
    for (let i = 0; i < places.length; i++) {
      const toLeftDeg = turnDeg(speakers[places[i]].azimuthDeg - azimuthDeg);
      if (toLeftDeg < leftDeg) {
        left = places[i];
        leftDeg = toLeftDeg;
      }
      if (360 - toLeftDeg < rightDeg) {
        right = places[i];
        rightDeg = 360 - toLeftDeg;
      }
    }
    const leftPower = pairGain(leftDeg, rightDeg) ** 2;
    const leftShare = leftPower / (leftPower + pairGain(rightDeg, leftDeg) ** 2);
    powers.fill(0);
    powers[left] += leftShare;
    powers[right] += 1 - leftShare;
    ring.elevationDeg = leftShare * speakers[left].elevationDeg + (1 - leftShare) * speakers[right].elevationDeg;
    const gap = clamp((Math.min(leftDeg, rightDeg) - REACH_DEG[0]) / (REACH_DEG[1] - REACH_DEG[0]), 0, 1);
    ring.coverage = Math.abs(ring.elevationDeg) > 85 ? 1 : Math.cos((gap * Math.PI) / 2) ** 2;
  }

  private addRing({ powers, coverage }: Ring, power: number): void {
    for (let place = 0; place < powers.length; place++)
      this.gains[place] += power * (coverage * powers[place] + (1 - coverage) * this.earRing.powers[place]);
  }

  private addPole({ places }: Ring, power: number): void {
    for (let i = 0; i < places.length; i++) this.gains[places[i]] += power / places.length;
  }

  /** Blends the powers towards a lobe, ((1 + cos θ) / 2)ⁿ round the source, whose order n falls to 0 at full spread. */
  private widen(azimuthDeg: number, elevationDeg: number, spread: number): void {
    const { speakers, rings, gains, lobe } = this;
    const order = 10 * (1 - spread) ** 2;
    const elevation = elevationDeg * RADIANS_PER_DEGREE;
    let total = 0;
    for (let ring = 0; ring < rings.length; ring++) {
      for (let i = 0; i < rings[ring].places.length; i++) {
        const place = rings[ring].places[i];
        const height = speakers[place].elevationDeg * RADIANS_PER_DEGREE;
        const turn = (speakers[place].azimuthDeg - azimuthDeg) * RADIANS_PER_DEGREE;
        const cosine = Math.sin(height) * Math.sin(elevation) + Math.cos(height) * Math.cos(elevation) * Math.cos(turn);
        lobe[place] = (0.501 + cosine / 2) ** order;
        total += lobe[place];
      }
    }
    const share = Math.min(1, spread / LOBE_FROM_SPREAD);
    for (let place = 0; place < gains.length; place++) gains[place] += share * (lobe[place] / total - gains[place]);
  }
}
