/** Checks values against their declarations. Each reader takes JSON, or the text of a command line. */
import { messageOf, suggest, UsageError } from './errors.ts';
import { parseLayout } from './layout-text.ts';
import { MAX_CHANNELS } from './limits.ts';
import { isNestedTooDeep, TOO_DEEP } from './nesting.ts';
import type { Matrix, NumberParam, NumberRange, Param, Params, ParamValue, ParamValues, PerSpeaker } from './params.ts';
import { dbToGain, parseDecimal } from './units.ts';

/** +24 dB. */
export const MAX_MATRIX_GAIN = 16;
const OFF = /^(off|[-−](inf|infinity|∞))(db)?$/i;
const BOOLEANS = new Map([
  ['true', true],
  ['on', true],
  ['yes', true],
  ['1', true],
  ['false', false],
  ['off', false],
  ['no', false],
  ['0', false],
]);

const quote = (value: unknown): string =>
  typeof value === 'number' ? String(value) : (JSON.stringify(value) ?? 'nothing').slice(0, 60);

function readInRange(range: NumberRange, value: unknown): number {
  const number = typeof value === 'string' ? parseDecimal(value) : value;
  const wanted = `a number from ${range.min} to ${range.max}${range.unit && ` (${range.unit})`}`;
  if (typeof number !== 'number' || Number.isNaN(number))
    throw new UsageError(`${quote(value)} is not a number; give ${wanted}.`);
  if (number < range.min || number > range.max) throw new UsageError(`${number} is out of range; give ${wanted}.`);
  return number;
}

function readNumber(param: NumberParam, value: unknown): number | null {
  if (param.nullMeans && (value === null || value === param.nullMeans)) return null;
  if (param.nullMeans === 'off' && OFF.test(String(value))) return null;
  const number = readInRange(param, value);
  if (param.integer && !Number.isInteger(number)) throw new UsageError(`${number} is not a whole number; round it.`);
  return number;
}

/** A linear gain (`-0.5`), or a level (`-6dB`) with a leading `~` for inverted polarity. */
function readGain(cell: unknown): number {
  let gain = cell;
  if (typeof cell === 'string') {
    const [, inverted, level] = /^(~?)(.*)dB$/i.exec(cell) ?? [];
    if (OFF.test(cell)) gain = 0;
    else gain = level === undefined ? parseDecimal(cell) : (inverted ? -1 : 1) * dbToGain(parseDecimal(level));
  }
  if (typeof gain === 'number' && Math.abs(gain) <= MAX_MATRIX_GAIN) return gain;
  throw new UsageError(
    `${quote(cell)} is not a gain; give a factor within ±${MAX_MATRIX_GAIN}, a level such as -3dB, or ~-3dB to invert it too.`,
  );
}

function readSpeakerLayout(text: string): string {
  const { name, kind } = parseLayout(text);
  if (kind) throw new UsageError(`${name} has no speakers; give a speaker layout, such as 5.1.`);
  return name;
}

function readMatrix(value: unknown): Matrix | null {
  if (value === null || value === 'auto') return null;
  const rows = typeof value === 'string' ? value.split(/[/|]/).map((row) => row.trim().split(/[\s;:]+/)) : value;
  const isRectangular =
    Array.isArray(rows) && rows.length > 0 && rows.every((row) => Array.isArray(row) && row.length === rows[0].length);
  if (!isRectangular || rows.length > MAX_CHANNELS || rows[0].length > MAX_CHANNELS || rows[0].length === 0) {
    throw new UsageError(`give up to ${MAX_CHANNELS} rows of equal length, one for each output, as in 1:0/0:1.`);
  }
  return rows.map((row: unknown[]) => row.map(readGain));
}

/** See layout-matrices.ts. */
export function isMatrixByLayout(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** Which of the matrices applies is known only once the chain is planned, so they are checked and left out. */
function readMatrixByLayout(matrices: Readonly<Record<string, unknown>>): null {
  for (const matrix of Object.values(matrices)) readMatrix(matrix);
  return null;
}

function readPerSpeaker(range: NumberRange, value: unknown): PerSpeaker {
  let entries: [string, unknown][];
  if (typeof value === 'string') {
    entries = value
      .split(/[\s;/]+/)
      .filter(Boolean)
      .map((item, index) => {
        const colon = item.indexOf(':');
        return colon < 0 ? [`${index + 1}`, item] : [item.slice(0, colon), item.slice(colon + 1)];
      });
  } else if (Array.isArray(value)) entries = value.map((item, index) => [`${index + 1}`, item]);
  else if (typeof value === 'object' && value !== null) entries = Object.entries(value);
  else throw new UsageError('give a value for each speaker that needs one, as in L:1/C:2.');
  return Object.fromEntries(entries.map(([speaker, item]) => [speaker, readInRange(range, item)]));
}

function readText(value: unknown): string {
  if (typeof value !== 'string') throw new UsageError(`${quote(value)} is not text; put it in quotes.`);
  return value;
}

export function readValue(param: Param, value: unknown): ParamValue {
  if (isNestedTooDeep(value)) throw new UsageError(`${TOO_DEEP}; give a plain value.`);
  switch (param.type) {
    case 'number':
      return readNumber(param, value);
    case 'boolean': {
      const flag = BOOLEANS.get(String(value).toLowerCase());
      if (flag === undefined) throw new UsageError(`${quote(value)} is neither true nor false; give one of the two.`);
      return flag;
    }
    case 'choice': {
      const choices = Object.keys(param.choices);
      const choice = choices.find((name) => name.toLowerCase() === String(value).toLowerCase());
      if (choice === undefined)
        throw new UsageError(`there is no choice ${quote(value)}. ${suggest(String(value), choices)}`);
      return choice;
    }
    case 'layout':
      return value === '' && param.default === '' ? '' : readSpeakerLayout(readText(value));
    case 'matrix':
      return isMatrixByLayout(value) ? readMatrixByLayout(value) : readMatrix(value);
    case 'perSpeaker':
      return readPerSpeaker(param, value);
    case 'file':
    case 'text':
      return readText(value);
  }
}

/** Checks the given values, and only those. `owner` names the stage in errors. */
export function readValues(owner: string, params: Params, given: Readonly<Record<string, unknown>>): ParamValues {
  const values: Record<string, ParamValue> = {};
  for (const [key, value] of Object.entries(given)) {
    if (!Object.hasOwn(params, key))
      throw new UsageError(`${owner} has no parameter "${key}". ${suggest(key, Object.keys(params))}`);
    try {
      values[key] = readValue(params[key], value);
    } catch (error) {
      throw new UsageError(`${owner}, parameter ${key}: ${messageOf(error)}`);
    }
  }
  return values;
}

export function defaultValues(params: Params): ParamValues {
  return Object.fromEntries(Object.entries(params).map(([key, param]) => [key, param.default]));
}

/** The text that `readValue` reads back. */
export function formatValue(param: Param, value: ParamValue): string {
  if (value === null) return param.type === 'number' ? (param.nullMeans ?? 'auto') : 'auto';
  if (Array.isArray(value)) return value.map((row) => row.join(':')).join('/');
  if (typeof value === 'object')
    return Object.entries(value)
      .map((entry) => entry.join(':'))
      .join('/');
  return String(value);
}

/** What a parameter accepts, for `--help` and the reference. */
export function describeAccepted(param: Param): string {
  switch (param.type) {
    case 'number':
      return `${param.min}…${param.max} ${param.unit}`.trim() + (param.nullMeans ? `, ${param.nullMeans}` : '');
    case 'boolean':
      return 'true, false';
    case 'choice':
      return Object.keys(param.choices).join(', ');
    case 'layout':
      return 'a layout';
    case 'file':
      return 'a file';
    case 'text':
      return `as in ${param.example}`;
    case 'matrix':
      return 'rows of gains, as in 1:0/0:-3dB';
    case 'perSpeaker':
      return `${`${param.min}…${param.max} ${param.unit}`.trim()} by speaker, as in L:1/C:${param.max}`;
  }
}
