/** The stages that the window shows: the active source's own, then the project's. */
import type { ChainItem } from '../../main/api/schemas/chain.ts';
import type { Project } from '../../main/api/schemas/project.ts';
import type { FileSource } from '../../main/api/schemas/sources.ts';
import { editProject, useProject } from './project.ts';
import { activeSourceOf } from './source-info.ts';

export type ChainPart = 'own' | 'shared';

/** A part that the source does not go through is `null`. */
export interface ShownChain extends Readonly<Record<ChainPart, ChainItem[] | null>> {
  readonly stages: ChainItem[];
}

const NO_STAGES: ChainItem[] = [];

/** A live input is heard by itself, even in a project that is a mix. */
export const isMixing = (project: Project): boolean =>
  project.mode === 'mix' && activeSourceOf(project)?.kind === 'file';

export const filesOf = ({ sources }: Project): FileSource[] => sources.filter((source) => source.kind === 'file');

let latest: ShownChain = { own: null, shared: NO_STAGES, stages: NO_STAGES };

/** The same object for as long as the stages are the same, so that it can be a selector. */
export function shownChainOf(project: Project): ShownChain {
  const source = activeSourceOf(project);
  const file = source?.kind === 'file' ? source : null;
  const isStem = isMixing(project);
  const isReplaced = !isStem && Boolean(file?.replacesChain);
  const own = isStem || isReplaced || file?.chain?.length ? (file?.chain ?? NO_STAGES) : null;
  const shared = isReplaced ? null : project.chain;
  if (own !== latest.own || shared !== latest.shared)
    latest = { own, shared, stages: [...(own ?? []), ...(shared ?? [])] };
  return latest;
}

export const shownChain = (): ShownChain => shownChainOf(useProject.getState());
export const useShownChain = (): ShownChain => useProject(shownChainOf);

/** The part that holds a place among the shown stages, and the place of that part's first stage. */
export function partAt(index: number): { part: ChainPart; firstIndex: number } {
  const { own, shared } = shownChain();
  const ownCount = own?.length ?? 0;
  return index < ownCount || !shared ? { part: 'own', firstIndex: 0 } : { part: 'shared', firstIndex: ownCount };
}

export function setChainPart(label: string, part: ChainPart, chain: ChainItem[]): void {
  const { sources, activeSourceId } = useProject.getState();
  if (part === 'shared') editProject(label, { chain });
  else editProject(label, { sources: sources.map((one) => (one.id === activeSourceId ? { ...one, chain } : one)) });
}
