import type { ComponentProps, ReactElement } from 'react';
import { Figure } from '../../drawing/Figure.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { type Surface, useCanvas } from '../../drawing/use-canvas.ts';

interface StillPictureProps extends Partial<ComponentProps<typeof Figure>> {
  readonly title: string;
  readonly help: string;
  paint(surface: Surface): void;
}

/** A figure that changes only with the settings, above any children. */
export function StillPicture({ paint, children, ...figure }: StillPictureProps): ReactElement {
  const canvas = useCanvas(paint);
  return (
    <Figure {...figure}>
      <Picture canvas={canvas} label={figure.title} />
      {children}
    </Figure>
  );
}
