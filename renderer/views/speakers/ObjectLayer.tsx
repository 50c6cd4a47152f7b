/** An ADM source's objects at the playhead, laid over the room. */
import { type ReactElement, useEffect, useRef, useState } from 'react';
import { OBJECT_STEP_S, OBJECT_STRETCH_S, type ObjectPath } from '../../../main/api/schemas/objects.ts';
import type { FileSource } from '../../../main/api/schemas/sources.ts';
import { identityKey } from '../../../main/plan/file-identity.ts';
import { call } from '../../client/client.ts';
import { faded, palette } from '../../drawing/palette.ts';
import { type Box, circle, fill, fontOf, label, type Point, stroke, trace } from '../../drawing/pen.ts';
import { useCanvas } from '../../drawing/use-canvas.ts';
import { position } from '../../store/position.ts';
import { sourceKey, useActiveSource, useInspection } from '../../store/source-info.ts';
import { claimNameBox, NAME_HEIGHT_PX, type ObjectMark, type ObjectStage, objectMarks } from './object-marks.ts';

interface ObjectLayerProps extends ObjectStage {
  /** Names keep clear of the speakers. */
  readonly speakerPoints: readonly Point[];
  readonly speakerRadiusPx: number;
}

const NAME_SIZE_PX = 11;
const LONGEST_NAME = 24;
/** In a larger master, only the objects that sound are named. */
const ALWAYS_NAMED = 16;

function drawObjects(context: CanvasRenderingContext2D, marks: readonly ObjectMark[], props: ObjectLayerProps): void {
  const { dial, speakerPoints, speakerRadiusPx } = props;
  const colours = palette();
  const boxRound = ({ x, y }: Point, radius: number): Box => ({
    x: x - radius,
    y: y - radius,
    width: 2 * radius,
    height: 2 * radius,
  });
  const taken = speakerPoints.map((point) => boxRound(point, speakerRadiusPx));
  for (const mark of marks) {
    const colour = mark.isHigh ? colours.height : colours.text;
    trace(context, mark.trail);
    stroke(context, faded(colour, 0.3), 2);
    if (mark.size > 0 && mark.level > 0) {
      circle(context, mark, 8 + 0.4 * mark.size * dial.radius);
      stroke(context, faded(colour, 0.35), 1, [3, 3]);
    }
    circle(context, mark, 2.5 + 5 * mark.level);
    if (mark.level > 0) fill(context, colour);
    stroke(context, mark.level > 0 ? colours.well : colours.faintText);
    if (mark.level > 0) taken.push(boxRound(mark, 6));
  }
  context.font = fontOf(NAME_SIZE_PX);
  for (const mark of marks.filter(({ level }) => level > 0 || marks.length <= ALWAYS_NAMED)) {
    const name = mark.name.length > LONGEST_NAME ? `${mark.name.slice(0, LONGEST_NAME - 1)}…` : mark.name;
    const box = claimNameBox(mark, context.measureText(name).width + 6, dial, taken);
    if (!box) continue;
    context.beginPath();
    context.roundRect(box.x, box.y, box.width, box.height, 3);
    fill(context, faded(colours.well, 0.75));
    const colour = mark.level > 0 ? colours.text : colours.faintText;
    label(context, name, box.x + 3, box.y + NAME_HEIGHT_PX / 2, { align: 'left', colour, sizePx: NAME_SIZE_PX });
  }
}

function Objects({ source, ...props }: ObjectLayerProps & { source: FileSource }): ReactElement {
  const stretches = useRef(new Map<number, readonly ObjectPath[]>()).current;
  const [names, setNames] = useState('');
  const { ref, redraw } = useCanvas(({ context }) => {
    const timeS = position.getState();
    const stretch = Math.floor(timeS / OBJECT_STRETCH_S);
    const step = Math.floor((timeS % OBJECT_STRETCH_S) / OBJECT_STEP_S);
    drawObjects(
      context,
      objectMarks(stretches.get(stretch) ?? [], stretches.get(stretch - 1) ?? [], step, props),
      props,
    );
  });
  useEffect(() => {
    let isAsking = false;
    // One request at a time, so that scrubbing queues none.
    const follow = async (): Promise<void> => {
      redraw();
      const now = Math.floor(position.getState() / OBJECT_STRETCH_S);
      const stretch = [now, now + 1].find((it) => !stretches.has(it));
      if (isAsking || stretch === undefined) return;
      isAsking = true;
      // The source's own panel reports a file that cannot be read.
      const paths = await call('sources.objects', { source, stretch }).catch(() => []);
      for (const kept of stretches.keys()) if (Math.abs(kept - now) > 2) stretches.delete(kept);
      stretches.set(stretch, paths);
      if (paths.length > 0) setNames(paths.map(({ name }) => name).join(', '));
      isAsking = false;
      void follow();
    };
    void follow();
    return position.subscribe(follow);
  }, [source, stretches, redraw]);
  return <canvas ref={ref} className="room-objects" role="img" aria-label={`Objects: ${names}`} />;
}

export function ObjectLayer(props: ObjectLayerProps): ReactElement | null {
  const source = useActiveSource();
  const info = useInspection(source)?.info;
  if (source?.kind !== 'file' || !info?.immersive?.objectCount) return null;
  return <Objects key={sourceKey(source) + identityKey(info.files)} source={source} {...props} />;
}
