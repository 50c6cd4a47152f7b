import { Plus, Trash2, X } from 'lucide-react';
import { type KeyboardEvent, type PointerEvent, type ReactElement, useState } from 'react';
import { type Lane, type Point, valueAt } from '../../../dsp/core/automation.ts';
import { MAX_TIME_S } from '../../../dsp/core/limits.ts';
import type { NumberParam } from '../../../dsp/core/params.ts';
import { clamp } from '../../../dsp/core/units.ts';
import { Button } from '../../controls/Button.tsx';
import { followDrag } from '../../controls/drag.ts';
import { NumberField } from '../../controls/NumberField.tsx';
import { FINE_DIVISOR, formatNumber, stepForKey } from '../../controls/number-scale.ts';
import { TextField } from '../../controls/TextField.tsx';
import { useCanvas } from '../../drawing/use-canvas.ts';
import { toMs, withPoint } from '../../store/automation.ts';
import { setLane } from '../../store/chain.ts';
import { position } from '../../store/position.ts';
import { formatPosition, parsePosition, useShownClock } from '../../store/timecode.ts';
import { drawLane, type LanePicture, nearestPoint, placeOf, pointAt } from './draw-lane.ts';
import { Playhead } from './Playhead.tsx';
import { useVisibleSpan } from './span-pointer.ts';

export interface LaneProps {
  readonly stageIndex: number;
  readonly name: string;
  /** For people: the stage and the parameter. */
  readonly label: string;
  readonly param: NumberParam;
  /** In order of time, and never empty. */
  readonly lane: Lane;
  /** Where its time 0 is on the timeline. */
  readonly originS: number;
}

/** A dragged point stays between its neighbours. */
function withMovedPoint(lane: Lane, index: number, [timeS, value]: Point): Lane {
  return lane.with(index, [clamp(toMs(timeS), lane[index - 1]?.[0] ?? 0, lane[index + 1]?.[0] ?? MAX_TIME_S), value]);
}

export function AutomationLane({ stageIndex, name, label, param, lane, originS }: LaneProps): ReactElement {
  const [chosen, choose] = useState(0);
  const selected = Math.min(chosen, lane.length - 1);
  const [timeS, value] = lane[selected];
  const { startS, lengthS } = useVisibleSpan();
  const scale = { ...param, nullMeans: undefined };
  const pictureOf = ({ width, height }: { width: number; height: number }): LanePicture => ({
    width,
    height,
    scale,
    span: { startS: startS - originS, lengthS },
  });
  const { ref } = useCanvas((surface) => drawLane(surface, pictureOf(surface), lane, selected));
  useShownClock();

  const edit = (undoLabel: string, next: Lane): void => setLane(undoLabel, stageIndex, name, next);
  const put = (undoLabel: string, into: Lane, point: Point): Lane => {
    const next = withPoint(into, point);
    choose(Math.max(0, next.indexOf(point)));
    edit(undoLabel, next);
    return next;
  };
  const setValue = (next: number): void => edit('moving a point', lane.with(selected, [timeS, next]));
  const remove = (index: number): void => edit('deleting a point', lane.toSpliced(index, 1));
  const addAtPlayhead = (): void => {
    const nowS = toMs(position.getState() - originS);
    put('adding a point', lane, [nowS, Number(valueAt(lane, nowS).toFixed(6))]);
  };
  const setTime = (text: string): void => {
    const typedS = parsePosition(text) - originS;
    if (typedS <= MAX_TIME_S) put('moving a point', lane.toSpliced(selected, 1), [toMs(typedS), value]);
  };

  // A new point starts on the line, and a drag moves it from there: a stray click changes no level.
  const onPointerDown = (press: PointerEvent): void => {
    if (press.button !== 0) return;
    const box = press.currentTarget.getBoundingClientRect();
    const picture = pictureOf(box);
    const hit = nearestPoint(picture, lane, press.clientX - box.left, press.clientY - box.top);
    if (hit >= 0 && press.altKey) {
      remove(hit);
      return;
    }
    const pressedS = Math.min(MAX_TIME_S, toMs(pointAt(picture, press.clientX - box.left, 0, false)[0]));
    const point: Point = lane[hit] ?? [pressedS, Number(valueAt(lane, pressedS).toFixed(6))];
    const undoLabel = hit < 0 ? 'adding a point' : 'moving a point';
    const points = hit < 0 ? put(undoLabel, lane, point) : lane;
    const index = points.indexOf(point);
    if (index < 0) return;
    choose(index);
    const place = placeOf(picture, point);
    let last: { clientX: number; clientY: number } = press;
    followDrag(press, (event) => {
      const divisor = event.shiftKey ? FINE_DIVISOR : 1;
      place.x += (event.clientX - last.clientX) / divisor;
      place.y += (event.clientY - last.clientY) / divisor;
      last = event;
      const [movedS, moved] = pointAt(picture, place.x, place.y, event.shiftKey);
      edit(undoLabel, withMovedPoint(points, index, [movedS, event.clientY === press.clientY ? point[1] : moved]));
    });
  };

  const onKeyDown = (event: KeyboardEvent): void => {
    const turn = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const stepped = turn ? undefined : stepForKey(scale, value, event);
    if (turn) choose(clamp(selected + turn, 0, lane.length - 1));
    else if (typeof stepped === 'number') setValue(stepped);
    else if (event.key === 'Enter') addAtPlayhead();
    else if (event.key === 'Delete' || event.key === 'Backspace') remove(selected);
    else return;
    event.preventDefault();
  };

  return (
    <li className="lane" aria-label={label} data-tab-group>
      <div className="timeline-bar">
        <span className="ellipsis">{label}</span>
        <span className="grow ellipsis faint">Click to add a point, and drag to move it</span>
        <span className="faint">
          Point {selected + 1} of {lane.length}
        </span>
        <TextField label="Time of the point" value={formatPosition(originS + timeS)} onCommit={setTime} />
        <NumberField label="Value of the point" scale={scale} value={value} onChange={setValue} />
        <div className="timeline-zoom">
          <Button icon={Plus} variant="quiet" label="Add a point at the playhead" onClick={addAtPlayhead} />
          <Button icon={Trash2} variant="quiet" label="Delete the point" onClick={(): void => remove(selected)} />
          <Button icon={X} variant="quiet" label="Remove the lane" onClick={(): void => edit('removing a lane', [])} />
        </div>
      </div>
      <div
        className="lane-line"
        role="slider"
        tabIndex={0}
        aria-label={`Points of ${label}`}
        aria-valuemin={param.min}
        aria-valuemax={param.max}
        aria-valuenow={value}
        aria-valuetext={`${formatNumber(scale, value)} at ${formatPosition(originS + timeS)}`}
        onPointerDown={onPointerDown}
        onKeyDown={onKeyDown}
      >
        <canvas ref={ref} />
        <Playhead />
      </div>
    </li>
  );
}
