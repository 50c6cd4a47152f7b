/** The XML that we write. Every attribute and text is escaped here, and nowhere else. */
import { escapeMarkup } from '../audio/metadata.ts';

export interface Markup {
  readonly name: string;
  readonly attributes: Readonly<Record<string, string | number>>;
  readonly content: string | number | readonly Markup[];
}

export function element(name: string, attributes: Markup['attributes'], content: Markup['content']): Markup {
  return { name, attributes, content };
}

export const leaf = (name: string, text: string | number): Markup => element(name, {}, text);

/** An element with an ID and a name, whose attributes ADM names after it. */
export function named(
  kind: string,
  id: string,
  name: string,
  attributes: Markup['attributes'],
  content: readonly Markup[],
): Markup {
  return element(kind, { [`${kind}ID`]: id, [`${kind}Name`]: name, ...attributes }, content);
}

export const hex = (value: number, digits = 4): string => value.toString(16).padStart(digits, '0');

/** ADM's times have five decimal places. */
export const TICKS_PER_SECOND = 1e5;

export function timeText(ticks: number): string {
  const seconds = Math.floor(ticks / TICKS_PER_SECOND);
  const clock = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return `${clock.map((part) => String(part).padStart(2, '0')).join(':')}.${String(ticks % TICKS_PER_SECOND).padStart(5, '0')}`;
}

function lines({ name, attributes, content }: Markup, indent: string): string {
  const pairs = Object.entries(attributes).map(([key, value]) => ` ${key}="${escapeMarkup(String(value))}"`);
  const inside =
    typeof content === 'object'
      ? `\n${content.map((child) => lines(child, `${indent}  `)).join('')}${indent}`
      : escapeMarkup(String(content));
  return `${indent}<${name}${pairs.join('')}>${inside}</${name}>\n`;
}

export function axmlOf(schema: string, format: Markup): Buffer {
  const core = element('coreMetadata', {}, [element('format', {}, [format])]);
  const root = element('ebuCoreMain', { xmlns: `urn:ebu:metadata-schema:${schema}`, 'xml:lang': 'en' }, [core]);
  const xml = `<?xml version="1.0" encoding="UTF-8"?>\n${lines(root, '')}`;
  // An even length needs no pad byte, which some readers forget.
  return Buffer.from(Buffer.byteLength(xml) % 2 ? `${xml}\n` : xml);
}
