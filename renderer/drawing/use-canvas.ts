/** A canvas that stays sharp at any size and screen density, and draws outside React's render cycle. */
import { type RefCallback, useLayoutEffect, useState } from 'react';
import { onNextFrame } from './frame-queue.ts';

/** A cleared context, scaled so that drawing is in CSS pixels. */
export interface Surface {
  readonly context: CanvasRenderingContext2D;
  readonly width: number;
  readonly height: number;
  readonly pixelRatio: number;
}

export interface CanvasHandle {
  /** For the `<canvas>`. CSS must set both its width and its height. */
  readonly ref: RefCallback<HTMLCanvasElement>;
  /** Asks for a new picture on the next frame. Its identity never changes. */
  readonly redraw: () => void;
}

interface Painter extends CanvasHandle {
  paint(surface: Surface): void;
}

function createPainter(paint: (surface: Surface) => void): Painter {
  let canvas: HTMLCanvasElement | null = null;
  let size = { width: 0, height: 0 };

  const draw = (): void => {
    const context = canvas?.getContext('2d');
    const { width, height } = size;
    if (!canvas || !context || width < 1 || height < 1) return;
    const pixelRatio = window.devicePixelRatio;
    const [columns, rows] = [Math.round(width * pixelRatio), Math.round(height * pixelRatio)];
    if (canvas.width !== columns || canvas.height !== rows) Object.assign(canvas, { width: columns, height: rows });
    context.reset();
    context.scale(pixelRatio, pixelRatio);
    painter.paint({ context, width, height, pixelRatio });
  };
  const redraw = (): void => onNextFrame(draw);

  const ref = (element: HTMLCanvasElement): (() => void) => {
    canvas = element;
    const observer = new ResizeObserver(([{ contentRect }]) => {
      size = { width: contentRect.width, height: contentRect.height };
      // At once: a frame later, the old picture would have been seen stretched.
      draw();
    });
    // This box also changes when the window moves to a screen of another density. Safari lacks it.
    const hasDeviceBox = 'devicePixelContentBoxSize' in ResizeObserverEntry.prototype;
    observer.observe(element, { box: hasDeviceBox ? 'device-pixel-content-box' : 'content-box' });
    document.fonts.addEventListener('loadingdone', redraw);
    return () => {
      canvas = null;
      observer.disconnect();
      document.fonts.removeEventListener('loadingdone', redraw);
    };
  };

  const painter: Painter = { ref, redraw, paint };
  return painter;
}

/** `paint` runs after each render of the component, after a resize, and after `redraw`. It may be a new closure each time. */
export function useCanvas(paint: (surface: Surface) => void): CanvasHandle {
  const [painter] = useState(() => createPainter(paint));
  useLayoutEffect(() => {
    painter.paint = paint;
    painter.redraw();
  });
  return painter;
}
