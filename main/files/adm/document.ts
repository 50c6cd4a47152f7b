/** The elements of an `axml` chunk (ITU-R BS.2076), by ID. Blocks are converted as they arrive, so the XML is not kept. */
import type { BedBlock, ObjectBlock } from '../../../dsp/immersive/scene.ts';
import { type AmbisonicBlock, ambisonicBlock, bedBlock, objectBlock, type Skip, tidyTimes } from './blocks.ts';
import { ADM_LIMITS, AdmFault, quoted } from './limits.ts';
import { idOf, type XmlNode } from './values.ts';
import { attributeOf, type XmlHandler } from './xml-reader.ts';

/** In the order of their type labels, from 1. */
const TYPES = ['DirectSpeakers', 'Matrix', 'Objects', 'HOA', 'Binaural'] as const;
export type AdmType = (typeof TYPES)[number];

const KINDS = [
  'audioProgramme',
  'audioContent',
  'audioObject',
  'audioPackFormat',
  'audioChannelFormat',
  'audioStreamFormat',
  'audioTrackFormat',
  'audioTrackUID',
] as const;
export type AdmKind = (typeof KINDS)[number];

export interface AdmElement {
  readonly kind: AdmKind;
  readonly id: string;
  readonly name: string;
  /** Of a pack or a channel. */
  readonly type: AdmType | undefined;
  readonly tag: XmlNode;
  /** Its direct children, blocks aside. */
  readonly children: XmlNode[];
  /** Of the kind that its type takes. */
  readonly blocks: (ObjectBlock | BedBlock | AmbisonicBlock)[];
  /** Features of its blocks that are not rendered. */
  readonly skipped: Set<string>;
}

export function newElement(kind: AdmKind, id: string, name: string, attributes = ''): AdmElement {
  const label = attributeOf(attributes, 'typeLabel') ?? id.slice(3, 7);
  const type = TYPES.find((it) => it === attributeOf(attributes, 'typeDefinition')) ?? TYPES[Number(label) - 1];
  return {
    kind,
    id,
    name,
    type,
    tag: { name: kind, attributes, text: '' },
    children: [],
    blocks: [],
    skipped: new Set(),
  };
}

/** A copy, since a slice would keep its whole piece of the XML in memory. */
const detached = (text: string): string => Buffer.from(text).toString();

export class DocumentBuilder implements XmlHandler {
  readonly elements = new Map<string, AdmElement>();
  private readonly path: XmlNode[] = [];
  private element: AdmElement | null = null;
  private elementDepth = 0;
  private blockChildren: XmlNode[] | null = null;
  private blockCount = 0;
  private nodeCount = 0;
  private readonly skip: Skip = (feature) => void this.element?.skipped.add(feature);

  open(name: string, attributes: string): void {
    const node = { name, attributes, text: '' };
    const parent = this.path.at(-1);
    this.path.push(node);
    if (this.blockChildren) {
      if (this.blockChildren.push(node) <= ADM_LIMITS.blockElements) return;
      throw new AdmFault(`a block has over ${ADM_LIMITS.blockElements} elements, which is the limit`);
    }
    if (name === 'audioBlockFormat' && this.element && this.path.length === this.elementDepth + 1) {
      this.blockChildren = [];
      if (++this.blockCount <= ADM_LIMITS.blocks) return;
      throw new AdmFault(`it has over ${ADM_LIMITS.blocks / 1e6} million blocks, which is the limit`);
    }
    if (++this.nodeCount > ADM_LIMITS.elements) {
      throw new AdmFault(`it has over ${ADM_LIMITS.elements} elements besides its blocks, which is the limit`);
    }
    const kind = KINDS.find((it) => it === name);
    if (kind && !this.element && parent?.name === 'audioFormatExtended') this.start(kind, detached(attributes));
  }

  close(text: string): void {
    const node = this.path.pop() as XmlNode;
    const { element, blockChildren } = this;
    node.text = text;
    if (!element || this.path.length > this.elementDepth) return;
    if (this.path.length < this.elementDepth) {
      tidyTimes(element.blocks);
      this.element = null;
    } else if (blockChildren) {
      this.addBlock(element, node, blockChildren);
      this.blockChildren = null;
    } else
      element.children.push({ name: node.name, attributes: detached(node.attributes), text: detached(text.trim()) });
  }

  private start(kind: AdmKind, attributes: string): void {
    const id = idOf(attributeOf(attributes, kind === 'audioTrackUID' ? 'UID' : `${kind}ID`) ?? '');
    if (id === '') throw new AdmFault(`an ${kind} has no ID`);
    if (this.elements.has(id)) throw new AdmFault(`two elements have the ID ${quoted(id)}`);
    this.element = newElement(kind, id, attributeOf(attributes, `${kind}Name`) ?? id, attributes);
    this.elementDepth = this.path.length;
    this.elements.set(id, this.element);
  }

  private addBlock({ type, blocks }: AdmElement, block: XmlNode, children: readonly XmlNode[]): void {
    if (type === 'Objects')
      blocks.push(objectBlock(block, children, blocks.at(-1) as ObjectBlock | undefined, this.skip));
    else if (type === 'DirectSpeakers') blocks.push(bedBlock(block, children, this.skip));
    else if (type === 'HOA') blocks.push(ambisonicBlock(block, children, this.skip));
  }
}
