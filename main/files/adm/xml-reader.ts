/**
 * Reads XML as it arrives, in pieces, and keeps none of it. It knows the five built-in entities and character numbers.
 * A DOCTYPE is refused, so nothing can be defined, expanded or fetched.
 */
import { ADM_LIMITS, AdmFault, quoted } from './limits.ts';

export interface XmlHandler {
  /** `name` has no namespace prefix. `attributes` is the rest of the tag, for `attributeOf`. */
  open(name: string, attributes: string): void;
  /** `text` is what the element held after its last child. */
  close(text: string): void;
}

const ENTITIES = new Map(Object.entries({ amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" }));
const TAB = 0x09;
const SPACE = 0x20;
const BANG = 0x21;
const QUOTE = 0x22;
const APOSTROPHE = 0x27;
const SLASH = 0x2f;
const COLON = 0x3a;
const EQUALS = 0x3d;
const CLOSE = 0x3e;
const QUESTION = 0x3f;

/** An `&` that starts no known entity stays as it is: writers do leave names such as `R&B` unescaped. */
function unescaped(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(\d{1,7})|#x([\da-f]{1,6})|([a-z]{2,4}));/gi, (whole, decimal, hex, name) => {
    if (name) return ENTITIES.get(name) ?? whole;
    const code = hex ? Number.parseInt(hex, 16) : Number(decimal);
    return code >= TAB && code <= 0x10ffff ? String.fromCodePoint(code) : whole;
  });
}

export function attributeOf(attributes: string, name: string): string | undefined {
  for (let at = 0; ; ) {
    const equals = attributes.indexOf('=', at);
    if (equals < 0) return undefined;
    let nameEnd = equals;
    let open = equals + 1;
    while (attributes.charCodeAt(nameEnd - 1) <= SPACE) nameEnd--;
    while (attributes.charCodeAt(open) <= SPACE) open++;
    const mark = attributes.charCodeAt(open);
    const close = mark === QUOTE || mark === APOSTROPHE ? attributes.indexOf(attributes[open], open + 1) : -1;
    if (close < 0) throw new AdmFault(`an attribute in ${quoted(attributes.trim())} has no quotes`);
    while (attributes.charCodeAt(at) <= SPACE) at++;
    if (nameEnd - at === name.length && attributes.startsWith(name, at))
      return unescaped(attributes.slice(open + 1, close));
    at = close + 1;
  }
}

export class XmlReader {
  private readonly handler: XmlHandler;
  private readonly openNames: string[] = [];
  /** The start of a tag or text that the last piece left unfinished. */
  private rest = '';
  private text = '';

  constructor(handler: XmlHandler) {
    this.handler = handler;
  }

  write(piece: string): void {
    // Joining makes one flat string, which is read faster than a sum of two.
    const xml = [this.rest, piece].join('');
    let at = 0;
    for (let start = xml.indexOf('<'); start >= 0; start = xml.indexOf('<', at)) {
      if (start > at) this.addText(unescaped(xml.slice(at, start)));
      at = start;
      const end = this.readMarkup(xml, start);
      if (end < 0) break;
      at = end;
    }
    // Writers reserve room by padding the chunk after its last element.
    this.rest = this.openNames.length === 0 && xml[at] !== '<' ? '' : xml.slice(at);
    this.checkLength(this.rest);
  }

  end(): void {
    const name = this.openNames.at(-1);
    if (name !== undefined) throw new AdmFault(`the XML ends inside ${quoted(name)}`);
  }

  private checkLength(token: string): void {
    if (token.length > ADM_LIMITS.tokenCharacters) {
      throw new AdmFault(
        `the XML has a tag or text of over ${ADM_LIMITS.tokenCharacters / 2 ** 20} MB, which is the limit`,
      );
    }
  }

  private addText(text: string): void {
    if (this.openNames.length === 0) return;
    this.text += text;
    this.checkLength(this.text);
  }

  /** Returns where the markup ends, or −1 if that is in a later piece. */
  private readMarkup(xml: string, start: number): number {
    const kind = xml.charCodeAt(start + 1);
    if (kind === SLASH) return this.readEndTag(xml, start);
    if (kind !== BANG && kind !== QUESTION) return this.readStartTag(xml, start);
    return this.readSpecial(xml, start);
  }

  /** A processing instruction, a comment or CDATA. */
  private readSpecial(xml: string, start: number): number {
    const after = (mark: string): number => {
      const found = xml.indexOf(mark, start + 2);
      return found < 0 ? -1 : found + mark.length;
    };
    if (xml.startsWith('<?', start)) return after('?>');
    if (xml.startsWith('<!--', start)) return after('-->');
    if (xml.length < start + 9) return -1;
    if (!xml.startsWith('<![CDATA[', start)) {
      throw new AdmFault('the XML has a DOCTYPE or an entity declaration, and those are never followed');
    }
    const end = after(']]>');
    if (end >= 0) this.addText(xml.slice(start + 9, end - 3));
    return end;
  }

  private readEndTag(xml: string, start: number): number {
    const end = xml.indexOf('>', start);
    if (end < 0) return -1;
    const name = xml.slice(start + 2, end).trimEnd();
    const expected = this.openNames.pop();
    if (name !== expected)
      throw new AdmFault(`the XML closes ${quoted(name)} where ${quoted(expected ?? 'nothing')} is open`);
    this.handler.close(this.text);
    this.text = '';
    return end + 1;
  }

  private readStartTag(xml: string, start: number): number {
    let localStart = start + 1;
    let nameEnd = start + 1;
    for (
      let code = xml.charCodeAt(nameEnd);
      code > SPACE && code !== SLASH && code !== CLOSE;
      code = xml.charCodeAt(nameEnd)
    ) {
      nameEnd++;
      if (code === COLON) localStart = nameEnd;
      if (code === EQUALS) throw new AdmFault(`the XML has a broken tag at ${quoted(xml.slice(start, nameEnd))}`);
    }
    let end = nameEnd;
    for (let code = xml.charCodeAt(end); code !== CLOSE; code = xml.charCodeAt(++end)) {
      if (code === QUOTE || code === APOSTROPHE) end = xml.indexOf(xml[end], end + 1);
      if (end < 0 || end >= xml.length) return -1;
    }
    if (this.openNames.length >= ADM_LIMITS.depth) {
      throw new AdmFault(`the XML nests over ${ADM_LIMITS.depth} elements deep, which is the limit`);
    }
    const isEmpty = xml.charCodeAt(end - 1) === SLASH;
    const name = xml.slice(start + 1, nameEnd);
    this.text = '';
    this.handler.open(
      localStart > start + 1 ? xml.slice(localStart, nameEnd) : name,
      xml.slice(nameEnd, isEmpty ? end - 1 : end),
    );
    if (isEmpty) this.handler.close('');
    else this.openNames.push(name);
    return end + 1;
  }
}
