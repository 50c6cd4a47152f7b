/** From a request to its jobs: which inputs there are, and what each one's files are called. */
import { mkdirSync } from 'node:fs';
import { dirname, extname, join, sep } from 'node:path';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { ExportRequest } from '../api/schemas/export.ts';
import type { OpenOptions } from '../api/schemas/open-options.ts';
import { isFolder } from '../files/audio/expand.ts';
import { resolveInput } from '../files/audio/open.ts';
import { AUDIO_EXTENSIONS, OUTPUT_FORMATS, outputFormat, outputFormatOfPath } from '../files/formats/index.ts';
import { fileError } from '../files/io/file-errors.ts';
import { inodeOf, isStream, statusOf, sweepFolder } from '../files/io/output-file.ts';
import { type ExportOptions, OPTION_ENTRIES, resetOptions } from '../plan/export-options.ts';
import { checkDepth, optionsFor } from '../plan/output.ts';
import { stageFilePaths } from '../plan/processing.ts';
import { VERSIONS, type Version } from '../plan/versions.ts';
import { type Content, contentsOf, listInputs } from './inputs.ts';
import type { JobSet, RenderJob, SidePaths } from './job.ts';

export interface BatchRequest extends Omit<ExportRequest, 'chain'> {
  readonly chain: readonly StageSpec[];
  /** Paths that flags gave, in place of names beside the output. In a batch, each output's name is added to them. */
  readonly sidePaths?: SidePaths;
  /** The channel order is left to the layout, as in the window. */
  readonly picksOrder?: boolean;
}

let setCount = 0;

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
function uniqueBaseNames(contents: readonly Content[]): string[] {
  const key = (stem: string): string => stem.normalize('NFC').toLowerCase();
  const wanted = contents.map(({ input, name }) => (input === '-' ? 'stdin' : withoutExtension(name)));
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

/** The master, then the versions that the options ask for beside it. */
function withVersions(master: RenderJob): RenderJob[] {
  const { output, options, sidePaths, set } = master;
  const wanted = (Object.keys(VERSIONS) as Version[]).filter((version) => options[VERSIONS[version]]);
  if (wanted.length > 0 && [output, ...(master.stems ?? [master]).map(({ input }) => input)].some(isStream))
    throw new UsageError('Several versions cannot be made from a pipe or written to one; name files.');
  const versions = wanted.map((version): RenderJob => {
    const labelled = (path: string | undefined): string | undefined => path && labelledPath(path, version);
    return {
      ...master,
      version,
      output: labelledPath(output, version),
      sidePaths: sidePaths.report ? { report: labelled(sidePaths.report) } : {},
      options: resetOptions(options, (option) => option.isForMasterOnly),
      set: set && { ...set, id: `${set.id} ${version}`, reportPath: labelled(set.reportPath) },
    };
  });
  return [master, ...versions];
}

function setOf({ output, options, sidePaths = {} }: BatchRequest, folder: string): JobSet | undefined {
  if (!options.album && !options.stems) return undefined;
  if (options.cues || sidePaths.cues)
    throw new UsageError('Cues belong to one file that is rendered by itself; export it without --album or --stems.');
  if (isStream(output)) throw new UsageError(`An album or stems cannot go to "${output}"; name a folder.`);
  const id = String(++setCount);
  if (options.stems) return { id, kind: 'stems' };
  const { report = options.report ? folder : undefined } = sidePaths;
  return {
    id,
    kind: 'album',
    reportPath: report && (report === folder || isFolder(report)) ? join(report, 'Album.html') : report,
  };
}

/** Creates the output folder, if the request names one. */
export async function listJobs(
  request: BatchRequest,
  defaultsFor?: (path: string) => OpenOptions,
): Promise<RenderJob[]> {
  const { output, region, mode = 'list', sidePaths: givenPaths = {} } = request;
  const inputs = await listInputs(request, defaultsFor);
  const contents = contentsOf(request, inputs, request.options.stems);
  const toFolder = isFolderOutput(output, contents.length);
  const format = toFolder ? request.options.format : formatOf(output, request.options);
  const optionsOf = ({ chain }: Content): ExportOptions => ({
    ...optionsFor(chain, request.options, region ? undefined : mode),
    stems: mode === 'mix' && request.options.stems,
    format,
  });
  const shared = optionsOf(contents[0]);
  const depthError = checkDepth(shared);
  if (depthError) throw depthError;
  if (isStream(output) && shared.split) {
    throw new UsageError(`Split files cannot go to "${output}", which is one stream; name a file or a folder.`);
  }
  if (isStream(output) && outputFormat(format).writes.isVideo)
    throw new UsageError(`A video cannot go to "${output}", which is a stream; name a file or a folder.`);
  const set = setOf({ ...request, options: shared }, toFolder ? output : dirname(output));
  if (toFolder) makeFolder(output);
  if (!isStream(output)) sweepFolder(toFolder ? output : dirname(output));
  const stages = [request.chain, ...inputs.map(({ settings }) => settings.chain ?? [])].flat();
  const readFiles = [...inputs.flatMap(({ files }) => files.map(resolveInput)), ...stageFilePaths(stages)];
  const inputInodes = readFiles.flatMap((file) => inodeOf(file, 0) ?? []);
  const picksOrder = request.picksOrder && !outputFormat(format).writes.isVideo;
  const scope = mode === 'list' && contents.length > 1 ? 'batch' : 'file';
  return uniqueBaseNames(contents).flatMap((stem, index) => {
    const { name: _name, ...content } = contents[index];
    const options = optionsOf(contents[index]);
    const file = toFolder ? join(output, `${stem}.${outputFormat(format).writes.extensions[0]}`) : output;
    const sidePathOf = (given: string | undefined, isWanted: boolean, extension: string): string | undefined => {
      if (set?.kind === 'album') return undefined;
      if (given === undefined)
        return isWanted && !isStream(file) ? `${withoutExtension(file)}.${extension}` : undefined;
      if (isFolder(given)) return join(given, `${stem}.${extension}`);
      return contents.length > 1 ? labelledPath(given, stem) : given;
    };
    const sideFiles = OPTION_ENTRIES.flatMap(([name, option]) =>
      option.type === 'switch' && option.extension
        ? [[name, sidePathOf(givenPaths[name], options[name] === true, option.extension)] as const]
        : [],
    );
    return withVersions({
      ...content,
      output: file,
      sidePaths: Object.fromEntries(sideFiles.filter(([, sidePath]) => sidePath !== undefined)),
      region,
      options: {
        ...options,
        ...Object.fromEntries(sideFiles.map(([name, sidePath]) => [name, sidePath !== undefined])),
      },
      picksOrderFor: picksOrder ? scope : undefined,
      set,
      inputInodes,
    });
  });
}
