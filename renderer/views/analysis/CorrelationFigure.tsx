import { type PointerEvent, type ReactElement, useRef } from 'react';
import type { Speaker } from '../../../dsp/core/layouts.ts';
import { follow } from '../../drawing/ballistics.ts';
import { Figure, Key } from '../../drawing/Figure.tsx';
import { figure, signed } from '../../drawing/figures.ts';
import { Picture } from '../../drawing/Picture.tsx';
import { colourOf, faded, palette } from '../../drawing/palette.ts';
import { fillBox, label, type Point } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { usePlan } from '../../store/plan.ts';

const NAMES_WIDTH_PX = 28;
const HELP =
  'Each pair of output speakers: +1 is the same signal, 0 unrelated, and −1 opposite. Ambience envelops when its speakers are near 0. Point at a cell to read it.';

/** The triangle under the diagonal: each pair once. A row's name is to its left, and a column's on top of it. */
function drawCorrelations(
  surface: Surface,
  speakers: readonly Speaker[],
  values: readonly number[],
  pointer: Point | null,
): void {
  const { context, width, height } = surface;
  const { raised, accent, warning, text, well } = palette();
  const count = speakers.length;
  if (count < 2) {
    label(context, 'One channel has no pairs', width / 2, height / 2, { sizePx: 12 });
    return;
  }
  const cellWidth = Math.min(72, Math.floor((width - NAMES_WIDTH_PX - 4) / (count - 1)));
  const cellHeight = Math.min(56, Math.floor((height - 14) / (count - 1)));
  const left = Math.round((width + NAMES_WIDTH_PX - cellWidth * (count - 1)) / 2);
  const top = Math.round((height + 14 - cellHeight * (count - 1)) / 2);
  const sizePx = cellHeight < 11 ? 8 : 10;
  const hasFigures = cellWidth >= 32 && cellHeight >= 16;

  for (let row = 1; row < count; row++) {
    const y = top + (row - 1) * cellHeight;
    const [own, above] = [speakers[row], speakers[row - 1]];
    if (cellHeight >= 7) {
      label(context, own.name.slice(0, 4), left - 5, y + cellHeight / 2, {
        align: 'right',
        colour: colourOf(own),
        sizePx,
      });
      label(context, above.name.slice(0, 4), left + (row - 1) * cellWidth + 2, y - sizePx / 2 - 1, {
        align: 'left',
        colour: colourOf(above),
        sizePx,
      });
    }
    for (let column = 0; column < row; column++) {
      const box = { x: left + column * cellWidth, y, width: cellWidth - 1, height: cellHeight - 1 };
      const value = values.length === count * count ? values[row * count + column] : null;
      fillBox(context, faded(raised, 0.7), box);
      if (value === null) continue;
      fillBox(context, faded(value < 0 ? warning : accent, Math.abs(value)), box);
      const colour = Math.abs(value) > 0.6 ? well : text;
      if (hasFigures) label(context, figure(value, 2), box.x + box.width / 2, y + cellHeight / 2, { colour });
      if (
        pointer &&
        Math.floor((pointer.x - left) / cellWidth) === column &&
        Math.floor((pointer.y - top) / cellHeight) === row - 1
      ) {
        const pair = `${speakers[column].name} and ${own.name}  ${signed(value, 2)}`;
        label(context, pair, width - 4, 10, { align: 'right', colour: text, sizePx: 12 });
      }
    }
  }
}

export function CorrelationFigure(): ReactElement {
  const speakers = usePlan((plan) => plan.output.speakers);
  const pointer = useRef<Point | null>(null);
  const canvas = useLiveCanvas<readonly number[]>(
    [],
    (values, { playing, correlations }, stepS) =>
      playing && correlations ? follow(values, correlations, stepS, 0.6) : values,
    (surface, values) => drawCorrelations(surface, speakers, values, pointer.current),
  );
  const pointAt = ({ type, nativeEvent }: PointerEvent): void => {
    pointer.current = type === 'pointermove' ? { x: nativeEvent.offsetX, y: nativeEvent.offsetY } : null;
    canvas.redraw();
  };
  return (
    <Figure
      title="Correlation"
      help={HELP}
      aside={
        <>
          <Key ink="warning" mark="area">
            −1
          </Key>
          <Key ink="accent" mark="area">
            +1
          </Key>
        </>
      }
    >
      <Picture
        canvas={canvas}
        label="Correlation between all output speakers"
        onPointerMove={pointAt}
        onPointerLeave={pointAt}
      />
    </Figure>
  );
}
