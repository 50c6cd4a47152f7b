/** Versioned JSON files: what projects, presets, settings and recovery files have in common. */
import type { z } from 'zod';
import { messageOf, PeriphonError } from '../../../dsp/core/errors.ts';
import { MAX_TEXT_FILE_BYTES } from '../../../dsp/core/limits.ts';
import { isNestedTooDeep, TOO_DEEP } from '../../../dsp/core/nesting.ts';
import { describeIssue } from '../../api/describe-issue.ts';
import { readLimited } from '../stage-files.ts';
import { writeAtomically } from './atomic-write.ts';

type Body = Record<string, unknown>;

export interface DocumentFormat<T> {
  /** The file's `format` is this after `periphon-`. */
  readonly noun: string;
  readonly schema: z.ZodType<T>;
  /** The first turns version 1 into version 2, and so on. Files are written one version past the last. */
  readonly migrations: readonly ((body: Body) => Body)[];
}

/** A file that is JSON, and has not been checked any further. */
export interface RawDocument {
  readonly path: string;
  readonly fields: Body;
}

const currentVersion = (format: DocumentFormat<unknown>): number => format.migrations.length + 1;

export function hasFormat(document: RawDocument, format: DocumentFormat<unknown>): boolean {
  return document.fields.format === `periphon-${format.noun}`;
}

/** Windows editors add a byte order mark, or save as UTF-16 or in the system's code page. */
function decodeText(bytes: Uint8Array): string {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return new TextDecoder('utf-16le').decode(bytes);
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return new TextDecoder('utf-16be').decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

function describeSyntaxError(text: string, error: unknown): string {
  if (text.trim() === '') return 'it is empty';
  if (!text.trimStart().startsWith('{')) return 'it is not a JSON object';
  const position = Number(/position (\d+)/.exec(messageOf(error))?.[1] ?? Number.NaN);
  if (position >= text.trimEnd().length || /end of JSON/.test(messageOf(error))) return 'it is cut off';
  // For some faults the parser gives no position, and quotes the text around them instead.
  const quoted = /, (?:\.{3})?"(.*)"(?:\.{3})? is not valid JSON$/s.exec(messageOf(error))?.[1];
  if (quoted) return `it is not valid JSON near \`${quoted.replace(/[\s\p{Cc}]+/gu, ' ').trim()}\``;
  if (Number.isNaN(position)) return 'it is not valid JSON';
  return `it is not valid JSON at line ${text.slice(0, position).split('\n').length}`;
}

function damaged(path: string, cause: string): PeriphonError {
  return new PeriphonError(`"${path}" cannot be used, because ${cause}; fix it in a text editor, or use a backup.`);
}

export async function readRawDocument(path: string): Promise<RawDocument> {
  const text = decodeText(await readLimited(path, MAX_TEXT_FILE_BYTES));
  let fields: Body;
  try {
    fields = { ...JSON.parse(text) };
  } catch (error) {
    throw damaged(path, describeSyntaxError(text, error));
  }
  if (isNestedTooDeep(fields)) throw damaged(path, TOO_DEEP);
  return { path, fields };
}

/** Checks the format, brings an older version up to date, and checks every field. */
export function parseDocument<T>(document: RawDocument, format: DocumentFormat<T>): T {
  const { path, fields } = document;
  const { format: _name, version, ...body } = fields;
  if (!hasFormat(document, format)) {
    throw new PeriphonError(
      `"${path}" is not a Periphon ${format.noun} file, which has "format": "periphon-${format.noun}"; check that it is the right file.`,
    );
  }
  if (typeof version !== 'number' || !Number.isInteger(version) || version < 1) {
    throw damaged(path, 'its "version" is not a whole number from 1');
  }
  if (version > currentVersion(format)) {
    throw new PeriphonError(
      `"${path}" was saved by a newer Periphon (its format is version ${version}, and this one reads up to ${currentVersion(format)}); update Periphon to open it.`,
    );
  }
  const migrated = format.migrations.slice(version - 1).reduce((older, migrate) => migrate(older), body as Body);
  const checked = format.schema.safeParse(migrated);
  if (!checked.success) throw damaged(path, describeIssue(checked.error));
  return checked.data;
}

export async function readDocument<T>(path: string, format: DocumentFormat<T>): Promise<T> {
  return parseDocument(await readRawDocument(path), format);
}

export async function writeDocument<T>(path: string, format: DocumentFormat<T>, body: T): Promise<void> {
  const fields = { format: `periphon-${format.noun}`, version: currentVersion(format), ...body };
  const text = `${JSON.stringify(fields, null, 2)}\n`;
  if (Buffer.byteLength(text) > MAX_TEXT_FILE_BYTES) {
    throw new PeriphonError(
      `"${path}" would be over the limit of ${MAX_TEXT_FILE_BYTES / 2 ** 20} MB, and could not be opened again; remove some sources or stages.`,
    );
  }
  await writeAtomically(path, text);
}
