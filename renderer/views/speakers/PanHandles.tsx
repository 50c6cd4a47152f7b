/** A handle on the dome for each stage that places a source: those of the shown chain, and of the other stems. */
import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { abilitiesOf, type PlannedStage } from '../../../dsp/core/plan.ts';
import { clamp, wrapDeg } from '../../../dsp/core/units.ts';
import { activateSource } from '../../actions/sources.ts';
import { followDrag } from '../../controls/drag.ts';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { type Dial, placeOnDial, pointOnDial } from '../../drawing/dial.ts';
import { withoutExtension } from '../../format.ts';
import { useAutomatedValues } from '../../store/automation.ts';
import { setStageParams } from '../../store/chain.ts';
import { useMix, usePlan } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';

/** Ear level is drawn a little inside the rim, so that a handle never covers a speaker's name. */
const EAR_LEVEL_REACH = 0.84;

interface HandleProps {
  readonly dial: Dial;
  readonly stage: PlannedStage;
  readonly name: string;
  readonly originS: number;
  /** The stem to choose before its stage can be edited. */
  readonly sourceId: string | null;
  readonly isShown: boolean;
}

function Handle({ dial, stage, name, originS, sourceId, isShown }: HandleProps): ReactElement {
  const values = { ...stage.values, ...useAutomatedValues(stage.type, stage.automation, originS) };
  const [azimuthDeg, elevationDeg] = [Number(values.azimuthDeg), Number(values.elevationDeg)];
  const point = pointOnDial(dial, azimuthDeg, EAR_LEVEL_REACH * (1 - Math.abs(elevationDeg) / 90));
  const choose = (): void => {
    if (sourceId !== null) activateSource(sourceId);
  };
  // A lane is a straight line between angles, so an automated source must go the short way round.
  const turnedTo = (wantedDeg: number): number => {
    const nearestDeg = Math.round(azimuthDeg + wrapDeg(wantedDeg - azimuthDeg));
    return stage.automation?.azimuthDeg && Math.abs(nearestDeg) <= 360 ? nearestDeg : Math.round(wrapDeg(wantedDeg));
  };
  const onPointerDown = (press: PointerEvent): void => {
    choose();
    followDrag(press, ({ clientX, clientY }) => {
      const place = placeOnDial(dial, { x: point.x + clientX - press.clientX, y: point.y + clientY - press.clientY });
      const heightDeg = Math.round(90 * clamp(1 - place.reach / EAR_LEVEL_REACH, 0, 1));
      setStageParams(stage.index, {
        azimuthDeg: turnedTo(place.azimuthDeg),
        elevationDeg: elevationDeg < 0 ? 0 - heightDeg : heightDeg,
      });
    });
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const stepDeg = event.shiftKey ? 1 : 5;
    const turn = { ArrowLeft: 1, ArrowRight: -1 }[event.key];
    const rise = { ArrowUp: 1, ArrowDown: -1 }[event.key];
    if (!(turn || rise) || event.altKey) return;
    event.preventDefault();
    choose();
    if (turn) setStageParams(stage.index, { azimuthDeg: turnedTo(azimuthDeg + turn * stepDeg) });
    if (rise) setStageParams(stage.index, { elevationDeg: clamp(elevationDeg + rise * stepDeg, -90, 90) });
  };
  const place = `${Math.round(wrapDeg(azimuthDeg))}° round, ${Math.round(elevationDeg)}° up`;
  return (
    <Tooltip text={`${name}: ${place}\nDrag it round the room, or inwards to raise it.`}>
      <button
        type="button"
        className="pan-handle"
        style={{ left: point.x, top: point.y }}
        aria-label={`Pan of ${name}`}
        aria-description={place}
        data-shown={isShown}
        onPointerDown={onPointerDown}
        onKeyDown={onKeyDown}
      >
        <span className="ellipsis">{name}</span>
      </button>
    </Tooltip>
  );
}

const placesSource = (stage: PlannedStage): boolean => stage.active && abilitiesOf(stage).placesSource === true;

export function PanHandles({ dial }: { dial: Dial }): ReactElement {
  const { stages, stemStageCount } = usePlan();
  const mix = useMix((shown) => shown.mix);
  const activeId = useProject((project) => project.activeSourceId);
  const ofStems = Object.entries(mix?.stems ?? {}).flatMap(([sourceId, stem]) =>
    (stem?.processing.stages ?? []).filter(placesSource).map((stage) => ({
      stage,
      sourceId,
      name: withoutExtension(stem?.track.name ?? ''),
      originS: (stem?.startFrame ?? 0) / (mix?.sampleRate ?? 1),
      isShown: sourceId === activeId,
    })),
  );
  const ofChain = stages
    .slice(stemStageCount)
    .filter(placesSource)
    .map((stage) => ({ stage, sourceId: null, name: mix ? 'Mix' : 'Source', originS: 0, isShown: true }));
  return (
    <div className="room-speakers" data-tab-group>
      {[...ofStems, ...ofChain].map((handle) => (
        <Handle key={`${handle.sourceId} ${handle.stage.index}`} dial={dial} {...handle} />
      ))}
    </div>
  );
}
