import type { KeyboardEvent, PointerEvent, ReactElement } from 'react';
import { clamp } from '../../../dsp/core/units.ts';
import { attempt } from '../../actions/commands.ts';
import { moveMarker, removeMarker, renameMarker, type ShownMarker, shownMarkers } from '../../actions/markers.ts';
import { seek } from '../../actions/transport.ts';
import { followDrag } from '../../controls/drag.ts';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { formatTime } from '../../format.ts';
import { programmeLengthS, useMix } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';
import { useInspections } from '../../store/source-info.ts';
import { timeAt, useVisibleSpan } from './span-pointer.ts';

/** More would cover one another. Zooming in shows the rest. */
const MOST_SHOWN = 200;
const EDIT_HINT = 'Drag to move, double-click to rename, Delete to remove.';
/** For the markers that cannot be changed. */
const FIXED_HINTS: Partial<Record<ShownMarker['owner'], string>> = { file: 'From the file.', stem: 'From a stem.' };

function onPointerDown(press: PointerEvent, marker: ShownMarker): void {
  const strip = press.currentTarget.parentElement as Element;
  const offsetS = marker.timeS - timeAt(strip, press.clientX);
  followDrag(
    press,
    ({ clientX }) =>
      moveMarker(marker, clamp(timeAt(strip, clientX) + offsetS, 0, programmeLengthS() || Number.MAX_VALUE)),
    (hasMoved) => hasMoved || seek(marker.timeS),
  );
}

function onKeyDown(event: KeyboardEvent, marker: ShownMarker): void {
  if (event.key === 'Enter') seek(marker.timeS);
  else if (event.key === 'Delete' || event.key === 'Backspace') removeMarker(marker);
  else if (event.key === 'F2' && !FIXED_HINTS[marker.owner]) attempt(() => renameMarker(marker))();
  else return;
  event.preventDefault();
}

export function Markers(): ReactElement {
  const { startS, lengthS } = useVisibleSpan();
  useInspections();
  useMix();
  const markers = shownMarkers(useProject()).filter(({ timeS }) => timeS >= startS && timeS <= startS + lengthS);
  return (
    <div className="markers" data-tab-group>
      {markers.slice(0, MOST_SHOWN).map((marker) => {
        const { owner, index, name, timeS } = marker;
        const hint = FIXED_HINTS[owner] ?? EDIT_HINT;
        return (
          <Tooltip key={`${owner} ${index}`} text={`${name}\n${formatTime(timeS, 3)}. ${hint}`} side="top">
            <button
              type="button"
              className="marker"
              data-owner={owner}
              aria-label={`Marker ${name} at ${formatTime(timeS, 3)}`}
              style={{ left: `${(100 * (timeS - startS)) / lengthS}%` }}
              onPointerDown={(press): void => onPointerDown(press, marker)}
              onKeyDown={(event): void => onKeyDown(event, marker)}
              onDoubleClick={FIXED_HINTS[owner] ? undefined : attempt(() => renameMarker(marker))}
            >
              <span className="ellipsis">{name || '◆'}</span>
            </button>
          </Tooltip>
        );
      })}
    </div>
  );
}
