/** Each parameter is declared once. Validation, `--help`, the window's controls and the reference derive from it. */

interface ParamBase {
  readonly label: string;
  /** One or two sentences, for the tooltip and the reference. */
  readonly help: string;
  /** Among the few controls that a stage shows first. */
  readonly main?: boolean;
  /** The running stage takes a new value through `update`. Any other change builds a new stage. */
  readonly live?: boolean;
  /** The control matters only while each of these parameters has one of the listed values. */
  readonly shownWhen?: Readonly<Record<string, readonly (string | boolean)[]>>;
  /** While it equals this other parameter, the two are one setting, and there is no warning if only that one is used. */
  readonly pairedWith?: string;
}

export interface NumberRange {
  readonly min: number;
  readonly max: number;
  /** Empty for a plain amount. */
  readonly unit: string;
  /** One press of an arrow key. */
  readonly step: number;
}

export interface NumberParam extends ParamBase, NumberRange {
  readonly type: 'number';
  readonly default: number | null;
  readonly integer?: boolean;
  /** The stage's latency depends on it, so it cannot be automated. */
  readonly setsLatency?: boolean;
  readonly logScale?: boolean;
  /** Allows `null`, typed as this word: `off` lies below the range, `auto` leaves the value to the stage. */
  readonly nullMeans?: 'off' | 'auto';
}

export interface BooleanParam extends ParamBase {
  readonly type: 'boolean';
  readonly default: boolean;
}

export interface ChoiceParam extends ParamBase {
  readonly type: 'choice';
  readonly default: string;
  /** Value → label. */
  readonly choices: Readonly<Record<string, string>>;
}

/** The value is text for `parseLayout`. A default of `''` leaves the layout to the stage. */
export interface LayoutParam extends ParamBase {
  readonly type: 'layout';
  readonly default: string;
}

export type FileKind = 'head' | 'eq' | 'cues';

/** The value is a path, or `''` for none. */
export interface FileParam extends ParamBase {
  readonly type: 'file';
  readonly default: '';
  readonly kind: FileKind;
}

/** Text with a syntax of the stage's own, which its `outputLayout` checks. */
export interface TextParam extends ParamBase {
  readonly type: 'text';
  readonly default: string;
  readonly example: string;
}

/** Signed linear gains, a row for each output. `null` leaves the matrix to the stage. */
export interface MatrixParam extends ParamBase {
  readonly type: 'matrix';
  readonly default: null;
}

/** Numbers by speaker name, or by channel number from 1. */
export interface PerSpeakerParam extends ParamBase, NumberRange {
  readonly type: 'perSpeaker';
  readonly default: PerSpeaker;
}

export type Matrix = readonly (readonly number[])[];
export type PerSpeaker = Readonly<Record<string, number>>;
export type Param =
  NumberParam | BooleanParam | ChoiceParam | LayoutParam | FileParam | TextParam | MatrixParam | PerSpeakerParam;
export type Params = Readonly<Record<string, Param>>;

/** Every value is plain JSON. */
export type ParamValue = number | boolean | string | null | Matrix | PerSpeaker;
export type ParamValues = Readonly<Record<string, ParamValue>>;

type ValueOf<P extends Param> = P extends { type: 'number' }
  ? P extends { nullMeans: string }
    ? number | null
    : number
  : P extends { type: 'boolean' }
    ? boolean
    : P extends { type: 'choice'; choices: infer Choices }
      ? keyof Choices & string
      : P extends { type: 'matrix' }
        ? Matrix | null
        : P extends { type: 'perSpeaker' }
          ? PerSpeaker
          : string;

/** The checked values of a stage's declared parameters. */
export type Values<P extends Params> = { readonly [Key in keyof P]: ValueOf<P[Key]> };
