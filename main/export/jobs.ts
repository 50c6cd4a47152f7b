/** From a request to its jobs: which inputs there are, and what each one's files are called. */
import { mkdirSync } from 'node:fs';
import { dirname, extname, join, sep } from 'node:path';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { ExportRequest } from '../api/schemas/export.ts';
import { type OpenOptions, openOptionsOf } from '../api/schemas/open-options.ts';
import { describeInputs, type ExpandedInput, isFolder } from '../files/audio/expand.ts';
import { opensAlone, resolveInput } from '../files/audio/open.ts';
import { AUDIO_EXTENSIONS, OUTPUT_FORMATS, outputFormat, outputFormatOfPath } from '../files/formats/index.ts';
import { fileError } from '../files/io/file-errors.ts';
import { inodeOf, isStream, statusOf, sweepFolder } from '../files/io/output-file.ts';
import { type ExportOptions, OPTION_ENTRIES } from '../plan/export-options.ts';
import { checkDepth, optionsFor } from '../plan/output.ts';
import { stageFilePaths } from '../plan/processing.ts';
import type { RenderJob, SidePaths } from './job.ts';

export interface BatchRequest extends Omit<ExportRequest, 'chain'> {
  readonly chain: readonly StageSpec[];
  /** Paths that flags gave, in place of names beside the output. In a batch, each output's name is added to them. */
  readonly sidePaths?: SidePaths;
}

/** `5.1` in `Mixes 5.1` is no extension. */
function extensionOf(path: string): string {
  return /^\.[a-z][a-z0-9]{1,4}$/i.test(extname(path)) ? extname(path) : '';
}

const withoutExtension = (path: string): string => path.slice(0, path.length - extensionOf(path).length);

/** `Mix.wav` and `L` give `Mix.L.wav`. */
export function labelledPath(path: string, label: string): string {
  return `${withoutExtension(path)}.${label}${extensionOf(path)}`;
}

function isFolderOutput(output: string, inputCount: number): boolean {
  const extension = extensionOf(output).toLowerCase();
  if (output === '') throw new UsageError('The output has no name; give a file or a folder.');
  if (output !== '-' && (statusOf(output)?.isDirectory() || output.endsWith('/') || output.endsWith(sep))) return true;
  if (inputCount === 1) return extension === '' && !isStream(output) && !statusOf(output);
  if (isStream(output) || statusOf(output) || AUDIO_EXTENSIONS.includes(extension.slice(1))) {
    throw new UsageError(
      `There are ${inputCount} inputs, and "${output}" can hold only one; name a folder as the output.`,
    );
  }
  return true;
}

function formatOf(output: string, options: ExportOptions): string {
  const format = outputFormatOfPath(extensionOf(output))?.id ?? (isStream(output) ? options.format : undefined);
  if (format) return format;
  const extensions = OUTPUT_FORMATS.map(({ writes }) => `.${writes.extensions[0]}`);
  throw new UsageError(
    `"${output}" does not end in a format that can be written; use ${extensions.slice(0, -1).join(', ')} or ${extensions.at(-1)}.`,
  );
}

/**
 * A name for each input, different even on a disk that ignores case. They depend on the inputs alone, not on
 * what is in the folder, so that a resumed batch finds its files again.
 */
function uniqueBaseNames(inputs: readonly ExpandedInput[]): string[] {
  const key = (stem: string): string => stem.normalize('NFC').toLowerCase();
  const wanted = inputs.map(({ path, name }) => (path === '-' ? 'stdin' : withoutExtension(name)));
  const reserved = new Set(wanted.map(key));
  const taken = new Set<string>();
  return wanted.map((stem) => {
    let unique = stem;
    for (let count = 2; taken.has(key(unique)) || (unique !== stem && reserved.has(key(unique))); count++)
      unique = `${stem}-${count}`;
    taken.add(key(unique));
    return unique;
  });
}

function makeFolder(folder: string): void {
  if (statusOf(folder)?.isFile())
    throw new PeriphonError(`"${folder}" is a file, not a folder; choose another output.`);
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw fileError('write', folder, error);
  }
}

/** Creates the output folder, if the request names one. */
export async function listJobs(
  request: BatchRequest,
  defaultsFor?: (path: string) => OpenOptions,
): Promise<RenderJob[]> {
  const { output, chain, region, sidePaths: givenPaths = {} } = request;
  const named = new Map(request.inputs.map((input) => [input.path, input]));
  const optionsOf = (path: string): OpenOptions =>
    openOptionsOf(named.get(path), named.get(dirname(path)), defaultsFor?.(path));
  const inputs = await describeInputs([...named.keys()], (path) => opensAlone(optionsOf(path)));
  const toFolder = isFolderOutput(output, inputs.length);
  const format = toFolder ? request.options.format : formatOf(output, request.options);
  const options = { ...optionsFor(chain, request.options), format };
  const depthError = checkDepth(options);
  if (depthError) throw depthError;
  if (isStream(output) && options.split) {
    throw new UsageError(`Split files cannot go to "${output}", which is one stream; name a file or a folder.`);
  }
  if (toFolder) makeFolder(output);
  if (!isStream(output)) sweepFolder(toFolder ? output : dirname(output));
  const readFiles = [...inputs.flatMap(({ files }) => files.map(resolveInput)), ...stageFilePaths(chain)];
  const inputInodes = readFiles.flatMap((file) => inodeOf(file, 0) ?? []);
  return uniqueBaseNames(inputs).map((stem, index) => {
    const { path, files } = inputs[index];
    const file = toFolder ? join(output, `${stem}.${outputFormat(format).writes.extensions[0]}`) : output;
    const sidePathOf = (given: string | undefined, isWanted: boolean, extension: string): string | undefined => {
      if (given === undefined)
        return isWanted && !isStream(file) ? `${withoutExtension(file)}.${extension}` : undefined;
      if (isFolder(given)) return join(given, `${stem}.${extension}`);
      return inputs.length > 1 ? labelledPath(given, stem) : given;
    };
    const sideFiles = OPTION_ENTRIES.flatMap(([name, option]) =>
      option.type === 'switch' && option.extension
        ? [[name, sidePathOf(givenPaths[name], options[name] === true, option.extension)] as const]
        : [],
    );
    return {
      input: path,
      openOptions: openOptionsOf(...files.map(optionsOf)),
      output: file,
      sidePaths: Object.fromEntries(sideFiles.filter(([, sidePath]) => sidePath !== undefined)),
      chain,
      region,
      options: {
        ...options,
        ...Object.fromEntries(sideFiles.map(([name, sidePath]) => [name, sidePath !== undefined])),
      },
      inputInodes,
    };
  });
}
