/** From the elements of an audioBlockFormat to the renderer's blocks. */
import { clamp } from '../../../dsp/core/units.ts';
import { type Vector, vectorAt } from '../../../dsp/immersive/geometry.ts';
import {
  type BedBlock,
  type ObjectBlock,
  type ObjectSettings,
  POINT_OBJECT,
  type TimedBlock,
  type Zone,
} from '../../../dsp/immersive/scene.ts';
import { AdmFault, quoted } from './limits.ts';
import { gainOf, isSet, numberAttribute, numberOf, timeAttribute, type XmlNode } from './values.ts';
import { attributeOf } from './xml-reader.ts';

export interface AmbisonicBlock extends TimedBlock {
  readonly order: number;
  readonly degree: number;
  readonly normalisation: string | undefined;
  readonly gain: number;
}

/** Names a feature that is read but not rendered. */
export type Skip = (feature: string) => void;

type Writable<T> = { -readonly [Key in keyof T]: T[Key] };

/** Times are printed to five places, so neighbours can miss each other by this much. */
const ROUNDING_S = 2.5e-5;
const SETTING_NAMES = Object.keys(POINT_OBJECT) as (keyof ObjectSettings)[];

function timesOf(block: XmlNode): { startS: number; endS: number } {
  const startS = timeAttribute(block, 'rtime') ?? 0;
  return { startS, endS: startS + (timeAttribute(block, 'duration') ?? Number.POSITIVE_INFINITY) };
}

/** The coordinates that are given decide: some writers leave out the `cartesian` flag. */
function positionOf(children: readonly XmlNode[], skip: Skip): { position: Vector | null; isCartesian: boolean } {
  let [x, y, z, azimuthDeg, elevationDeg, distance] = [0, 0, 0, 0, 0, 1];
  let [hasPolar, hasCartesian] = [false, false];
  for (const { name, attributes, text } of children) {
    if (name !== 'position' || attributeOf(attributes, 'bound') !== undefined) continue;
    if (attributes.includes('screenEdgeLock')) skip('screen edge lock');
    const value = numberOf(text, 'a position');
    const coordinate = attributeOf(attributes, 'coordinate') ?? '';
    if (coordinate === 'X') x = value;
    else if (coordinate === 'Y') y = value;
    else if (coordinate === 'Z') z = value;
    else if (coordinate === 'azimuth') azimuthDeg = value;
    else if (coordinate === 'elevation') elevationDeg = value;
    else if (coordinate === 'distance') distance = Math.max(0, value);
    else throw new AdmFault(`a position has the unknown coordinate ${quoted(coordinate)}`);
    if (coordinate.length === 1) hasCartesian = true;
    else hasPolar = true;
  }
  if (hasPolar) return { position: vectorAt(azimuthDeg, elevationDeg, distance), isCartesian: false };
  return { position: hasCartesian ? [x, y, z] : null, isCartesian: hasCartesian };
}

function zoneOf(node: XmlNode): Zone {
  const isCartesian = attributeOf(node.attributes, 'minAzimuth') === undefined;
  const axes = isCartesian ? ['X', 'Y', 'Z'] : ['Azimuth', 'Elevation'];
  const [low, high] = ['min', 'max'].map((end) => axes.map((axis) => numberAttribute(node, end + axis) ?? 0));
  return { isCartesian, low, high };
}

/** `previous` lends its settings where they are the same, which keeps a long master small. */
export function objectBlock(
  block: XmlNode,
  children: readonly XmlNode[],
  previous: ObjectBlock | undefined,
  skip: Skip,
): ObjectBlock {
  const { startS, endS } = timesOf(block);
  const { position, isCartesian } = positionOf(children, skip);
  if (!position) throw new AdmFault('a block of an object has no position');
  const settings: Writable<ObjectSettings> = { ...POINT_OBJECT, isCartesian };
  const zones: Zone[] = [];
  let rampS = Number.isFinite(endS) ? endS - startS : 0;
  for (const node of children) {
    const { name, text } = node;
    if (name === 'position' || name === 'cartesian') continue;
    if (name === 'jumpPosition') {
      if (isSet(node)) rampS = interpolationLengthOf(node);
    } else if (name === 'gain') settings.gain = gainOf(node);
    else if (name === 'width' || name === 'height' || name === 'depth')
      settings[name] = clamp(numberOf(text, name), 0, 360);
    else if (name === 'diffuse') settings.diffuse = clamp(numberOf(text, name), 0, 1);
    else if (name === 'zone') zones.push(zoneOf(node));
    else if (name === 'channelLock' && isSet(node)) {
      settings.lockDistance = numberAttribute(node, 'maxDistance') ?? Number.POSITIVE_INFINITY;
    } else if (name === 'objectDivergence') {
      settings.divergence = clamp(numberOf(text, name), 0, 1);
      settings.divergenceRange =
        numberAttribute(node, isCartesian ? 'positionRange' : 'azimuthRange') ?? (isCartesian ? 0 : 45);
    } else skipIfAudible(node, skip);
  }
  const before = previous?.settings ?? POINT_OBJECT;
  if (zones.length > 0) {
    settings.excludedZones =
      JSON.stringify(zones) === JSON.stringify(before.excludedZones) ? before.excludedZones : zones;
  }
  const isSame = SETTING_NAMES.every((name) => settings[name] === before[name]);
  return { startS, endS, rampS, position, settings: isSame ? before : settings };
}

/** Seconds, or since BS.2076-3 a time. */
function interpolationLengthOf(node: XmlNode): number {
  const read = attributeOf(node.attributes, 'interpolationLength')?.includes(':') ? timeAttribute : numberAttribute;
  return Math.max(0, read(node, 'interpolationLength') ?? 0);
}

export function skipIfAudible(node: XmlNode, skip: Skip): void {
  if (node.name === 'screenRef' && isSet(node)) skip('scaling to the screen');
  if (node.name === 'headLocked' && isSet(node)) skip('head locking');
  if (node.name === 'headphoneVirtualise') skip('headphone settings');
  if (node.name === 'nfcRefDist' && Number(node.text) > 0) skip('near-field compensation');
}

const find = (children: readonly XmlNode[], name: string): XmlNode | undefined =>
  children.find((it) => it.name === name);

function plainParts(block: XmlNode, children: readonly XmlNode[], skip: Skip): TimedBlock & { gain: number } {
  for (const node of children) skipIfAudible(node, skip);
  const gain = find(children, 'gain');
  return { ...timesOf(block), rampS: 0, gain: gain ? gainOf(gain) : 1 };
}

export function bedBlock(block: XmlNode, children: readonly XmlNode[], skip: Skip): BedBlock {
  const labels = children
    .filter(({ name }) => name === 'speakerLabel')
    .map(({ text }) => text.trim().replace(/^urn:itu:bs:2051:\d+:speaker:/, ''));
  const isLfe = labels.some((label) => /^(RC_)?LFE[12LR]?$/i.test(label));
  return { ...plainParts(block, children, skip), ...positionOf(children, skip), labels, isLfe };
}

export function ambisonicBlock(block: XmlNode, children: readonly XmlNode[], skip: Skip): AmbisonicBlock {
  const [order, degree] = ['order', 'degree'].map((name) =>
    numberOf(find(children, name)?.text ?? '', `an Ambisonic ${name}`),
  );
  if (!Number.isInteger(order) || !Number.isInteger(degree) || Math.abs(degree) > order) {
    throw new AdmFault(`an Ambisonic channel has order ${order} and degree ${degree}, which do not go together`);
  }
  return {
    ...plainParts(block, children, skip),
    order,
    degree,
    normalisation: find(children, 'normalization')?.text.trim(),
  };
}

/**
 * Sorts a channel's blocks, closes the gaps that rounding left, and ends each where the next starts if they overlap.
 * Pro Tools writes ramps that are longer than their blocks, and those are cut short.
 */
export function tidyTimes(blocks: Writable<TimedBlock>[]): void {
  blocks.sort((a, b) => a.startS - b.startS);
  for (const [index, block] of blocks.entries()) {
    const nextS = blocks[index + 1]?.startS;
    if (nextS !== undefined && block.endS > nextS - ROUNDING_S) block.endS = nextS;
    block.rampS = Math.min(block.rampS, block.endS - block.startS);
  }
}
