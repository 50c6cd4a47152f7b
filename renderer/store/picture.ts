/** The video whose picture is shown and exported: the active source, or a mix's first stem that has one. */
import type { PictureInfo, SourceInfo } from '../../main/api/schemas/sources.ts';
import { useMix } from './plan.ts';
import { useProject } from './project.ts';
import { useActiveSource, useInspection } from './source-info.ts';

export interface ShownVideo {
  readonly info: SourceInfo;
  readonly picture: PictureInfo;
  /** Where the source starts on the timeline. */
  readonly placedAtS: number;
}

export function useShownVideo(): ShownVideo | null {
  const active = useActiveSource();
  const mix = useMix((state) => state.mix);
  const stem = useProject(({ sources }) => sources.find(({ id }) => mix?.stems[id]?.track.hasPicture));
  const info = useInspection(stem ?? active)?.info;
  const placedAtS = mix && stem ? (mix.stems[stem.id]?.startFrame ?? 0) / mix.sampleRate : 0;
  return info?.picture ? { info, picture: info.picture, placedAtS } : null;
}
