import type { ComponentProps, ReactElement } from 'react';
import type { CanvasHandle } from './use-canvas.ts';
import './figure.css';

interface PictureProps extends ComponentProps<'div'> {
  readonly canvas: CanvasHandle;
  /** The accessible name. */
  readonly label: string;
}

/** A canvas that fills the room it is given, under any children. */
export function Picture({ canvas, label, className = '', children, ...rest }: PictureProps): ReactElement {
  return (
    <div className={`picture ${className}`} {...rest}>
      <canvas ref={canvas.ref} role="img" aria-label={label} />
      {children}
    </div>
  );
}
