import type { ComponentProps, ReactElement } from 'react';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Figure } from '../../drawing/Figure.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';

interface StagePictureProps<View> extends Omit<ComponentProps<typeof Figure>, 'children'> {
  /** How many frames' views `paint` gets. */
  readonly memory: number;
  viewOf(frame: MeterFrame): View | null;
  /** The newest view comes first. There are none until something has played. */
  paint(surface: Surface, views: readonly View[]): void;
}

/** Remembers the latest views. Stopped, they stay as they were, to be read. */
export function remember<View>(
  views: readonly View[],
  view: View | null,
  frame: MeterFrame,
  memory: number,
): readonly View[] {
  return view && frame.playing ? [view, ...views.slice(0, memory - 1)] : views;
}

/** A figure of what a stage has measured lately. */
export function StagePicture<View>({ memory, viewOf, paint, ...figure }: StagePictureProps<View>): ReactElement {
  const canvas = useLiveCanvas<readonly View[]>(
    [],
    (views, frame) => remember(views, viewOf(frame), frame, memory),
    paint,
  );
  return (
    <Figure {...figure}>
      <Picture canvas={canvas} label={figure.title} />
    </Figure>
  );
}
