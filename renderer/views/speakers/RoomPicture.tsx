import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactElement,
  type ReactNode,
  useMemo,
  useRef,
  useState,
} from 'react';
import { groupOf, isLfe, type Speaker } from '../../../dsp/core/layouts.ts';
import { abilitiesOf } from '../../../dsp/core/plan.ts';
import type { UpmixView } from '../../../dsp/stages/upmix/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { followDrag } from '../../controls/drag.ts';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { placeOnDial } from '../../drawing/dial.ts';
import { Picture } from '../../drawing/Picture.tsx';
import type { Point } from '../../drawing/pen.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { useSize } from '../../drawing/use-size.ts';
import { useEngine } from '../../store/engine.ts';
import { toggleMute, toggleSolo, useListening } from '../../store/monitor.ts';
import { viewAt } from '../stage-views/stage-data.ts';
import { moveInRoom, useSpeakersAtDistance } from './distances.ts';
import { drawRoom, roomGeometry } from './draw-room.ts';
import { advanceEnergy, type Energy, NO_ENERGY } from './energy.ts';
import { describePlace, distanceOf, type Placement } from './layout-edits.ts';
import { ObjectLayer } from './ObjectLayer.tsx';
import { PanHandles } from './PanHandles.tsx';
import { DOME, floorPlan, type Projection, speakerPoints } from './projection.ts';
import { type Room, setSpeakers } from './room.ts';
import { tiersOf } from './tiers.ts';

interface RoomPictureProps {
  readonly room: Room;
  readonly showsDistance: boolean;
  readonly isMirrored: boolean;
  readonly selected: Speaker;
  /** Laid over the picture. */
  readonly children: ReactNode;
  onSelect(name: string): void;
}

function measure(energy: Energy, { placer, levels }: Room, frame: MeterFrame, stepS: number): Energy {
  const upmix =
    placer && abilitiesOf(placer).splitsAmbience ? viewAt<UpmixView>(frame, placer.index, 'speakerDirectPower') : null;
  const powers = levels
    ? frame[levels].rms.map((rms) => rms ** 2)
    : upmix?.speakerDirectPower.map((power, speaker) => power + upmix.speakerDiffusePower[speaker]);
  return frame.playing && powers ? advanceEnergy(energy, powers, upmix, stepS) : NO_ENERGY;
}

function placementForKey({ key, shiftKey }: KeyboardEvent, speaker: Speaker, showsDistance: boolean): Placement | null {
  const stepDeg = shiftKey ? 1 : 5;
  const turn = { ArrowLeft: 1, ArrowRight: -1 }[key];
  const rise = { ArrowUp: 1, ArrowDown: -1 }[key];
  if (turn) return { azimuthDeg: speaker.azimuthDeg + turn * stepDeg };
  if (!rise) return null;
  return showsDistance
    ? { distanceM: distanceOf(speaker) + (rise * stepDeg) / 50 }
    : { elevationDeg: speaker.elevationDeg + rise * stepDeg };
}

/** Keeps the keyboard in the room when the focused speaker goes. */
function focusNeighbour(button: Element): void {
  const buttons = [...(button.parentElement?.querySelectorAll<HTMLElement>('.speaker') ?? [])];
  const index = buttons.indexOf(button as HTMLElement);
  (buttons[index + 1] ?? buttons[index - 1])?.focus();
}

export function RoomPicture({
  room,
  showsDistance,
  isMirrored,
  selected,
  children,
  onSelect,
}: RoomPictureProps): ReactElement {
  const speakers = useSpeakersAtDistance(room);
  const soloed = useListening((listening) => listening.soloed);
  const muted = useListening((listening) => listening.muted);
  const checking = useEngine((status) => status.checkingSpeaker);
  const [size, sizeRef] = useSize();
  // The plan keeps its scale through a drag.
  const [dragProjection, setDragProjection] = useState<Projection | null>(null);
  const wasDragged = useRef(false);
  const projection = dragProjection ?? (showsDistance ? floorPlan(speakers) : DOME);
  const tiers = useMemo(() => tiersOf(speakers, room.isSplit), [speakers, room.isSplit]);
  const { dial, speakerRadiusPx } = roomGeometry(size, speakers.length);
  const points = speakerPoints(speakers, projection, dial);
  const scene = { speakers, tiers, projection, isPlacing: showsDistance || dragProjection !== null };
  const canvas = useLiveCanvas(
    { energy: NO_ENERGY, yawDeg: 0 },
    ({ energy }, frame, stepS) => ({ energy: measure(energy, room, frame, stepS), yawDeg: frame.head.yawDeg }),
    (surface, { energy, yawDeg }) =>
      drawRoom(surface, scene, energy, room.binaural ? Number(room.binaural.values.yawDeg) : yawDeg),
  );

  const onPointerDown = (press: PointerEvent, speaker: Speaker, from: Point): void => {
    wasDragged.current = false;
    if (isLfe(speaker)) return;
    followDrag(
      press,
      ({ clientX, clientY, shiftKey }) => {
        const place = placeOnDial(dial, { x: from.x + clientX - press.clientX, y: from.y + clientY - press.clientY });
        const azimuthDeg = Math.round(place.azimuthDeg);
        const reached = projection.placementAt(speaker, place.reach, shiftKey);
        // On the floor plan a real speaker only moves in and out, so that measuring a room leaves the layout alone.
        const placement =
          showsDistance && !room.binaural ? { distanceM: distanceOf(speaker), ...reached } : { azimuthDeg, ...reached };
        wasDragged.current = true;
        setDragProjection(projection);
        moveInRoom(room, speaker.name, placement, isMirrored);
      },
      () => setDragProjection(null),
    );
  };

  const onKeyDown = (event: KeyboardEvent, speaker: Speaker): void => {
    wasDragged.current = false;
    const placement = isLfe(speaker) ? null : placementForKey(event, speaker, showsDistance);
    if (placement) moveInRoom(room, speaker.name, placement, isMirrored);
    else if (event.key === 'Delete' && speakers.length > 1) {
      focusNeighbour(event.currentTarget);
      setSpeakers(room.layout.speakers.filter(({ name }) => name !== speaker.name));
    } else return;
    event.preventDefault();
  };

  return (
    <Picture
      ref={sizeRef}
      canvas={canvas}
      className={showsDistance ? 'room to-scale' : 'room'}
      label="The room from above, with where the energy is"
    >
      {children}
      <ObjectLayer {...{ speakers, projection, dial, speakerRadiusPx }} speakerPoints={points} />
      <div className="room-speakers" data-tab-group>
        {size.width > 0 &&
          speakers.map((speaker, channel) => {
            const { name } = speaker;
            const isSoloed = soloed.includes(name);
            const hint = `${room.binaural ? '' : 'Click to solo, Alt-click to mute. '}${isLfe(speaker) ? '' : 'Drag it, or use the arrow keys. Alt+← and Alt+→ go to the next.'}`;
            return (
              <Tooltip key={name} text={`${name}: ${describePlace(speaker)}\n${hint}`}>
                <button
                  type="button"
                  className={`speaker ink-${groupOf(speaker)}`}
                  style={{
                    left: points[channel].x,
                    top: points[channel].y,
                    width: 2 * speakerRadiusPx,
                    height: 2 * speakerRadiusPx,
                  }}
                  aria-label={`Speaker ${name}`}
                  aria-description={describePlace(speaker)}
                  aria-pressed={isSoloed}
                  data-selected={name === selected.name}
                  data-silent={muted.includes(name) || (soloed.length > 0 && !isSoloed)}
                  data-long={name.length > 4}
                  data-muted={muted.includes(name)}
                  data-checking={name === checking}
                  onFocus={(): void => onSelect(name)}
                  onPointerDown={(press): void => onPointerDown(press, speaker, points[channel])}
                  onKeyDown={(event): void => onKeyDown(event, speaker)}
                  onClick={({ altKey }): void => {
                    if (!wasDragged.current && !room.binaural) (altKey ? toggleMute : toggleSolo)([name]);
                  }}
                >
                  {name.slice(0, 5)}
                </button>
              </Tooltip>
            );
          })}
      </div>
      {size.width > 0 && !showsDistance && <PanHandles dial={dial} />}
    </Picture>
  );
}
