/** Which stages each source of a project goes through. The window and the command line both ask here. */
import type { ChainItem } from '../api/schemas/chain.ts';
import type { ExportInput, ExportRequest } from '../api/schemas/export.ts';
import type { SourceSettings } from '../api/schemas/source-settings.ts';
import type { FileSource } from '../api/schemas/sources.ts';

/** A list has no faders, so a source's gain is the last stage of its own chain. */
export function ownChainInList({ chain = [], gainDb }: SourceSettings): ChainItem[] {
  return gainDb ? [...chain, { type: 'gain', params: { gainDb }, bypass: false }] : chain;
}

/** All the stages for one source of a list. */
export function chainInList<Stage>(source: SourceSettings, shared: readonly Stage[]): (ChainItem | Stage)[] {
  return [...ownChainInList(source), ...(source.replacesChain ? [] : shared)];
}

/** Puts stages after all that each input goes through, whether it uses the shared chain or not. */
export function withLastStages<Request extends Pick<ExportRequest, 'inputs' | 'chain' | 'mode'>>(
  request: Request,
  stages: readonly ChainItem[],
): Request {
  const extend = (input: ExportInput): ExportInput =>
    input.replacesChain && request.mode !== 'mix'
      ? { ...input, chain: [...ownChainInList(input), ...stages], gainDb: 0 }
      : input;
  return { ...request, inputs: request.inputs.map(extend), chain: [...request.chain, ...stages] };
}

export function exportInputOf({ id: _id, kind: _kind, otherSnapshot: _other, ...input }: FileSource): ExportInput {
  return input;
}

/** The demo is left out beside other files: it is in the list only because every first run starts with it. */
export function exportedSources(sources: readonly { readonly kind: string }[], isMix: boolean): FileSource[] {
  const files = sources.filter((source): source is FileSource => source.kind === 'file');
  const own = files.filter(({ path }) => path !== 'demo');
  return isMix || own.length === 0 ? files : own;
}
