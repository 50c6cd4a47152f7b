/** From a request's inputs to what each of its outputs is made of. */
import { dirname } from 'node:path';
import { UsageError } from '../../dsp/core/errors.ts';
import type { StageSpec } from '../../dsp/core/stage.ts';
import type { ExportInput, ExportRequest } from '../api/schemas/export.ts';
import { type OpenOptions, openOptionsOf } from '../api/schemas/open-options.ts';
import type { SourceSettings } from '../api/schemas/source-settings.ts';
import { describeInputs, type ExpandedInput } from '../files/audio/expand.ts';
import { opensAlone } from '../files/audio/open.ts';
import { checkStemCount, stemSettingsOf } from '../plan/mix.ts';
import { chainInList } from '../plan/source-chains.ts';
import type { RenderJob } from './job.ts';

export interface InputRequest extends Pick<ExportRequest, 'inputs' | 'mode' | 'markers'> {
  readonly chain: readonly StageSpec[];
}

export interface Input extends ExpandedInput {
  readonly openOptions: OpenOptions;
  readonly settings: SourceSettings;
}

/** `name` is what an output in a folder is named after. */
export type Content = Pick<RenderJob, 'input' | 'openOptions' | 'stems' | 'chain' | 'markers'> & {
  readonly name: string;
};

/** Folders and multi-mono sets are resolved. A file that is named twice with different settings counts twice. */
export async function listInputs(request: InputRequest, defaultsFor?: (path: string) => OpenOptions): Promise<Input[]> {
  const named = new Map<string, ExportInput[]>();
  for (const input of request.inputs) named.set(input.path, [...(named.get(input.path) ?? []), input]);
  const holdersOf = (path: string): ExportInput[] => named.get(path) ?? named.get(dirname(path)) ?? [];
  const optionsOf = (path: string): OpenOptions => openOptionsOf(holdersOf(path)[0], defaultsFor?.(path));
  const expanded = await describeInputs([...named.keys()], (path) => opensAlone(optionsOf(path)));
  return expanded.flatMap((input) => {
    const holders = input.files.map(holdersOf).find((found) => found.length > 0) ?? [{}];
    const distinct =
      request.mode === 'mix' ? holders : [...new Map(holders.map((one) => [JSON.stringify(one), one])).values()];
    return distinct.map((settings: SourceSettings & OpenOptions, index) => ({
      ...input,
      settings,
      openOptions:
        index === 0 ? openOptionsOf(...input.files.map(optionsOf)) : openOptionsOf(settings, defaultsFor?.(input.path)),
    }));
  });
}

/** A content for each input of a list; or the mix; or with `eachStem`, the mix with each of its stems alone. */
export function contentsOf(request: InputRequest, inputs: readonly Input[], eachStem: boolean): Content[] {
  const { chain, markers = [], mode } = request;
  if (mode !== 'mix') {
    return inputs.map(({ path, name, openOptions, settings }) => ({
      input: path,
      name,
      openOptions,
      chain: chainInList(settings, chain),
      markers: [...markers, ...(settings.markers ?? [])],
    }));
  }
  const tooMany = checkStemCount(inputs.length);
  if (tooMany) throw tooMany;
  const stems = stemSettingsOf(inputs.map(({ settings }) => settings)).map((stem, index) => ({
    ...stem,
    input: inputs[index].path,
    openOptions: inputs[index].openOptions,
    markers: inputs[index].settings.markers,
  }));
  if (!stems.some((stem) => stem.isAudible)) throw new UsageError('Every stem of the mix is muted; unmute one.');
  const mix = { input: inputs[0].path, name: 'Mix', openOptions: {}, stems, chain, markers };
  if (!eachStem) return [mix];
  return stems.flatMap((own, index) =>
    own.isAudible
      ? [
          {
            ...mix,
            input: own.input,
            name: inputs[index].name,
            stems: stems.map((stem) => ({ ...stem, isAudible: stem === own })),
          },
        ]
      : [],
  );
}
