/** Gives sources chains of their own, and turns a list of sources into a mix and back. */

import { abilitiesOf, planChain } from '../../dsp/core/plan.ts';
import type { ChainItem } from '../../main/api/schemas/chain.ts';
import type { Project } from '../../main/api/schemas/project.ts';
import type { Mode, SourceSettings } from '../../main/api/schemas/source-settings.ts';
import type { FileSource } from '../../main/api/schemas/sources.ts';
import { checkStemCount } from '../../main/plan/mix.ts';
import { NO_SOURCE_FORMAT } from '../../main/plan/plan.ts';
import { exportedSources } from '../../main/plan/source-chains.ts';
import { toItem } from '../store/chain.ts';
import { tell } from '../store/notices.ts';
import { editProject, useProject } from '../store/project.ts';
import { shownChain } from '../store/shown-chain.ts';

/** The id of the stage that holds a stem's gain while the project is a list, which has no faders. */
const FADER_ID = 'fader';

export function editFiles(label: string, change: (source: FileSource) => SourceSettings | null): void {
  const sources = useProject.getState().sources.map((source) => {
    const changed = source.kind === 'file' && change(source);
    return changed ? { ...source, ...changed } : source;
  });
  editProject(label, { sources });
}

export const editFile = (label: string, id: string, change: SourceSettings): void =>
  editFiles(label, (source) => (source.id === id ? change : null));

/** The own chain starts as a copy of all that the source goes through now. */
export function setOwnChain(isOwn: boolean): void {
  const id = useProject.getState().activeSourceId as string;
  if (isOwn) editFile('an own chain', id, { chain: shownChain().stages.map(toItem), replacesChain: true });
  else
    editFile('going back to the shared chain', id, {
      chain: undefined,
      replacesChain: undefined,
      otherSnapshot: undefined,
    });
}

/** `toId` is `null` for all the other files. */
export function copyOwnChain(toId: string | null): void {
  const { own, shared } = shownChain();
  const { activeSourceId } = useProject.getState();
  editFiles('copying a chain', ({ id }) =>
    id !== activeSourceId && id === (toId ?? id)
      ? { chain: own?.map(toItem), replacesChain: shared ? undefined : true }
      : null,
  );
}

export function withFaderAsStage({ gainDb, ...source }: FileSource): FileSource {
  if (!gainDb) return source;
  return {
    ...source,
    chain: [...(source.chain ?? []), { id: FADER_ID, type: 'gain', params: { gainDb }, bypass: false }],
  };
}

function withStageAsFader(source: FileSource): FileSource {
  const { id, bypass, automation, params: { gainDb, ...others } = {} } = source.chain?.at(-1) ?? {};
  const isFader = id === FADER_ID && !bypass && !automation && Object.keys(others).length === 0;
  return isFader && typeof gainDb === 'number' ? { ...source, gainDb, chain: source.chain?.slice(0, -1) } : source;
}

/** How many of a chain's first stages place the sound. Those work best on each stem; a limiter belongs on the sum. */
function countStemStages(chain: readonly ChainItem[]): number {
  const { stages } = planChain(chain, NO_SOURCE_FORMAT.layout);
  const places = ({ keepsChannels, isBinaural }: ReturnType<typeof abilitiesOf>): boolean =>
    !keepsChannels && !isBinaural;
  return 1 + stages.findLastIndex((stage) => places(abilitiesOf(stage)));
}

/** The demo is dropped beside other files. The first time, each stem takes over the stages that place the sound. */
function asMix(project: Project): Partial<Project> {
  const stems = exportedSources(project.sources, false);
  const refusal = checkStemCount(stems.length);
  if (refusal) throw refusal;
  const count = project.mode === undefined ? countStemStages(project.chain) : 0;
  const sources = project.sources.flatMap((source): Project['sources'] => {
    if (source.kind !== 'file') return [source];
    if (!stems.includes(source)) return [];
    const { replacesChain, ...stem } = withStageAsFader(source);
    const taken = replacesChain ? [] : project.chain.slice(0, count).map(toItem);
    return [{ ...stem, chain: [...(stem.chain ?? []), ...taken] }];
  });
  const activeSourceId =
    (stems.find(({ id }) => id === project.activeSourceId) ?? stems[0])?.id ?? project.activeSourceId;
  return {
    sources,
    activeSourceId,
    chain: project.chain.slice(count),
    otherSnapshot: count > 0 ? null : project.otherSnapshot,
  };
}

export function setMode(mode: Mode): void {
  const project = useProject.getState();
  if (mode === (project.mode ?? 'list')) return;
  const sources = project.sources.map((source) => (source.kind === 'file' ? withFaderAsStage(source) : source));
  const change = mode === 'mix' ? asMix(project) : { sources };
  // The files together may be far louder than the one that is playing.
  if (mode === 'mix') tell('transport.pause', {});
  editProject(mode === 'mix' ? 'mixing as stems' : 'going back to a list', { ...change, mode, region: null });
}
