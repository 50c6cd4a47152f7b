/**
 * Pans Cartesian objects, by the allocentric panner of ITU-R BS.2127. A speaker's gain is the product of three
 * constant-power balances: between layers, between the rows of its layer, and along its row.
 */
import { clamp } from '../core/units.ts';
import { interpolate, normalise, type Vector } from './geometry.ts';
import type { Extent } from './scene.ts';

/** A speaker's place on one axis, and those of its neighbours there. They are infinite where it has none. */
interface Span {
  readonly below: number;
  readonly at: number;
  readonly above: number;
}

/** What follows from an object's size, wherever it is. */
interface Shape {
  readonly sizes: readonly number[];
  /** Points add as a p-norm: nearly as their maximum in a small object, and by power in the largest. */
  readonly power: number;
  readonly pointGain: number;
  readonly sizedGain: number;
}

/** Points along each axis that stand in for a sized object. */
const GRID_POINTS = 40;
const LOWEST_EXPONENT = -6.5;
const SMALLEST_SUM = 10 ** LOWEST_EXPONENT;
const LARGEST_SIZE = 2.8;
/** A smaller object is part point. */
const POINT_SIZE = 0.2;

function balance({ below, at, above }: Span, value: number): number {
  if (value <= below || value >= above) return 0;
  return Math.cos(((Math.PI / 2) * (value - at)) / ((value < at ? below : above) - at));
}

/** The sums, along one axis, that a sized object's gains are made of. */
class AxisGrid {
  /** For each speaker: over the whole axis, and at its two walls alone. */
  readonly inside: Float64Array;
  readonly walls: Float64Array;
  readonly points: Float64Array;
  private readonly isVertical: boolean;
  /** For each speaker, the first that has the same span, and so the same sums. */
  private readonly alike: readonly number[];
  private readonly balances: Float64Array;
  private readonly raised: Float64Array;
  private readonly weights: Float64Array;
  private power = 0;

  constructor(spans: readonly Span[], isVertical: boolean, lowest: number) {
    const count = lowest === 0 ? GRID_POINTS / 2 : GRID_POINTS;
    this.isVertical = isVertical;
    this.alike = spans.map((span) =>
      spans.findIndex(({ below, at, above }) => below === span.below && at === span.at && above === span.above),
    );
    this.points = Float64Array.from({ length: count }, (_, index) => lowest + ((1 - lowest) * index) / (count - 1));
    const taper = (point: number): number => (isVertical ? Math.cos((point * 3 * Math.PI) / 7) : 1);
    this.balances = Float64Array.from(
      spans.flatMap((span) => [...this.points].map((it) => balance(span, it) * taper(it))),
    );
    this.raised = this.balances.slice();
    this.weights = new Float64Array(count);
    this.inside = new Float64Array(spans.length);
    this.walls = new Float64Array(spans.length);
  }

  weigh(centre: number, size: number, power: number): void {
    const { points, raised, weights } = this;
    const count = points.length;
    if (power !== this.power) {
      for (let cell = 0; cell < raised.length; cell++)
        raised[cell] = this.balances[cell] && this.balances[cell] ** power;
      this.power = power;
    }
    const scale = 1.5 / (this.isVertical ? size : 2 * size);
    const farWeight = Math.exp(Math.LN10 * power * LOWEST_EXPONENT);
    for (let point = 0; point < count; point++) {
      const distance = scale * (points[point] - centre);
      const exponent = -distance * distance * distance * distance;
      weights[point] = exponent > LOWEST_EXPONENT ? Math.exp(Math.LN10 * power * exponent) : farWeight;
    }
    for (let speaker = 0, row = 0; speaker < this.inside.length; speaker++, row += count) {
      const first = this.alike[speaker];
      if (first < speaker) {
        this.inside[speaker] = this.inside[first];
        this.walls[speaker] = this.walls[first];
        continue;
      }
      let total = 0;
      for (let point = 0; point < count; point++) total += raised[row + point] * weights[point];
      this.inside[speaker] = total < SMALLEST_SUM ? 0 : total;
      this.walls[speaker] = raised[row] * weights[0] + raised[row + count - 1] * weights[count - 1];
    }
  }
}

export class RoomPanner {
  /** For each axis, each speaker's span. */
  private readonly spans: readonly (readonly Span[])[];
  /** Speakers in one place share its power. */
  private readonly shares: readonly number[];
  /** 1 for a row of speakers, 2 for a layer, 3 for several layers. */
  private readonly dimensions: number;
  private readonly lowestZ: number;
  private readonly sized: Float64Array;
  /** A moving object keeps one `Extent` from block to block. */
  private readonly shapes = new WeakMap<Extent, Shape>();
  private madeGrids: readonly AxisGrid[] | undefined;

  constructor(positions: readonly Vector[]) {
    const inLine = (position: Vector, axis: number): number[] =>
      positions.filter((other) => other.every((it, i) => i <= axis || it === position[i])).map((other) => other[axis]);
    this.spans = [0, 1, 2].map((axis) =>
      positions.map((position) => {
        const [at, others] = [position[axis], inLine(position, axis)];
        return {
          at,
          below: Math.max(...others.filter((it) => it < at)),
          above: Math.min(...others.filter((it) => it > at)),
        };
      }),
    );
    this.shares = positions.map((position) => inLine(position, 0).filter((x) => x === position[0]).length ** -0.5);
    const placesOn = (axis: number): number => new Set(positions.map((position) => position[axis])).size;
    this.dimensions = placesOn(2) > 1 ? 3 : placesOn(1) > 1 ? 2 : 1;
    this.lowestZ = positions.some(([, , z]) => z < 0) ? -1 : 0;
    this.sized = new Float64Array(positions.length);
  }

  panPoint([x, y, z]: Vector, gains: Float64Array): void {
    const [xs, ys, zs] = this.spans;
    for (let speaker = 0; speaker < gains.length; speaker++) {
      let gain = balance(zs[speaker], z);
      if (gain > 0) gain *= balance(ys[speaker], y);
      if (gain > 0) gain *= balance(xs[speaker], x);
      gains[speaker] = gain * this.shares[speaker];
    }
  }

  /** Sizes run from 0 to 1, which fills the room. */
  pan(position: Vector, extent: Extent, gains: Float64Array): void {
    this.panPoint(position, gains);
    if (extent.width === 0 && extent.height === 0 && extent.depth === 0) return;
    const shape = this.shapes.get(extent) ?? this.shapeOf(extent);
    this.panSized(position, shape);
    for (let speaker = 0; speaker < gains.length; speaker++) {
      gains[speaker] = shape.pointGain * gains[speaker] + shape.sizedGain * this.sized[speaker];
    }
    normalise(gains);
  }

  private get grids(): readonly AxisGrid[] {
    this.madeGrids ??= this.spans.map((spans, axis) => new AxisGrid(spans, axis === 2, axis === 2 ? this.lowestZ : -1));
    return this.madeGrids;
  }

  private shapeOf(extent: Extent): Shape {
    const { grids, dimensions } = this;
    const sizes = [extent.width, extent.height, extent.depth].map((size, axis) =>
      Math.max(
        interpolate(size, [0, 0.2, 0.5, 0.75, 1], [0, 0.3, 1, 1.8, LARGEST_SIZE]),
        2 / (grids[axis].points.length - 1),
      ),
    );
    const [large, middle, small] = sizes.slice(0, dimensions).sort((a, b) => b - a);
    const size = [large, (3 * large + middle) / 4, (6 * large + 2 * middle + small) / 9][dimensions - 1];
    const angle = (Math.PI / 2) * Math.min(1, size / POINT_SIZE);
    const power = 6 - 4 * clamp((size - 0.5) / (LARGEST_SIZE - 0.5), 0, 1);
    const shape = { sizes, power, pointGain: Math.cos(angle), sizedGain: Math.sin(angle) };
    this.shapes.set(extent, shape);
    return shape;
  }

  /** Fills `sized`. */
  private panSized(position: Vector, { sizes, power }: Shape): void {
    const { sized, dimensions, grids } = this;
    const centre = [position[0], position[1], Math.max(position[2], this.lowestZ)];
    let wallDistance = 1;
    for (let axis = 0; axis < dimensions; axis++) wallDistance = Math.min(wallDistance, 1 - Math.abs(centre[axis]));
    // The inside of the object fades as it nears a wall, so that one on a wall stays there.
    let volume = 1;
    for (let axis = 0; axis < 3; axis++) {
      grids[axis].weigh(centre[axis], sizes[axis], power);
      const clear = Math.max(2 * sizes[axis], 0.4);
      const reach = Math.min(wallDistance, clear);
      if (axis < dimensions) volume *= (reach * reach * reach) / (wallDistance >= clear ? 0.32 * sizes[axis] : 0.32);
    }
    const insideShare = volume ** (1 / dimensions);
    const [xs, ys, zs] = grids;
    for (let i = 0; i < sized.length; i++) sized[i] = xs.inside[i] * ys.inside[i] * zs.inside[i];
    normalise(sized);
    for (let i = 0; i < sized.length; i++) {
      const walls =
        xs.walls[i] * ys.inside[i] * zs.inside[i] +
        xs.inside[i] * ys.walls[i] * zs.inside[i] +
        xs.inside[i] * ys.inside[i] * zs.walls[i];
      sized[i] = Math.exp(Math.log(walls + insideShare * sized[i]) / power) * this.shares[i];
    }
    normalise(sized);
  }
}
