import { type ReactElement, useRef } from 'react';
import { groupOf, type Layout, sideOf } from '../../../dsp/core/layouts.ts';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import { SPECTRUM_BANDS, SPECTRUM_RANGE_HZ } from '../../../main/api/schemas/meters.ts';
import { follow } from '../../drawing/ballistics.ts';
import { Figure } from '../../drawing/Figure.tsx';
import { figure } from '../../drawing/figures.ts';
import { Picture } from '../../drawing/Picture.tsx';
import { colourOf, faded, mixed, palette } from '../../drawing/palette.ts';
import { fillBox, label, verticalRule } from '../../drawing/pen.ts';
import { type CurveStyle, drawCurve, drawPlot, FREQUENCY_AXIS, linearAxis, type Plot } from '../../drawing/plot.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { usePlan } from '../../store/plan.ts';
import type { Side } from '../meters/readings.ts';
import { toggleSpectrum, useSpectrumChannels } from './watch.ts';

interface Trace {
  readonly name: string;
  readonly style: CurveStyle;
}

const [LOWEST_HZ, HIGHEST_HZ] = SPECTRUM_RANGE_HZ;
const BANDS_HZ = Array.from(
  { length: SPECTRUM_BANDS },
  (_, band) => LOWEST_HZ * (HIGHEST_HZ / LOWEST_HZ) ** (band / (SPECTRUM_BANDS - 1)),
);
const LEVEL_AXIS = linearAxis(-96, -6, 12);
const HELP =
  'Band levels in dBFS, so pink noise is flat. Inputs are grey, the centre pale, and right-hand speakers dashed. Point at it to read a band.';

function traceOf(side: Side, layout: Layout, channel: number, isShaded: boolean): Trace {
  const speaker = layout.speakers[channel];
  return {
    name: side === 'input' ? `In ${speaker.name}` : speaker.name,
    style: {
      colour:
        side === 'input'
          ? palette().faintText
          : mixed(colourOf(speaker), palette().text, speaker.name === 'C' ? 0.75 : 0),
      widthPx: side === 'input' ? 1 : 1.5,
      dash: sideOf(speaker) < 0 ? [4, 3] : [],
      shadeTo: isShaded ? LEVEL_AXIS.min : undefined,
      shadeAlpha: 0.07,
    },
  };
}

function drawCursor(plot: Plot, x: number, traces: readonly Trace[], levelsDb: readonly (readonly number[])[]): void {
  const { context, box } = plot;
  const band = Math.round(clamp((x - box.x) / box.width, 0, 1) * (SPECTRUM_BANDS - 1));
  const hz = BANDS_HZ[band];
  const shown = traces.slice(0, Math.min(levelsDb.length, Math.floor(box.height / 14) - 2));
  const left = plot.x(hz) + (band < SPECTRUM_BANDS / 2 ? 8 : -112);
  verticalRule(context, palette().faintText, box, plot.x(hz));
  fillBox(context, faded(palette().raised, 0.94), { x: left, y: box.y, width: 104, height: 22 + 14 * shown.length });
  const hzText = hz < 1000 ? `${figure(hz, 0)} Hz` : `${figure(hz / 1000, 2)} kHz`;
  label(context, hzText, left + 8, box.y + 12, { align: 'left', colour: palette().text });
  for (const [index, { name, style }] of shown.entries()) {
    const y = box.y + 26 + 14 * index;
    label(context, name, left + 8, y, { align: 'left', colour: style.colour });
    label(context, `${figure(levelsDb[index][band])} dB`, left + 96, y, { align: 'right', colour: palette().softText });
  }
}

function ChannelChips({ side, layout, shown }: { side: Side; layout: Layout; shown: readonly number[] }): ReactElement {
  return (
    <fieldset className="channel-chips" aria-label={`Spectrum of the ${side}`}>
      <span className="faint">{side === 'input' ? 'In' : 'Out'}</span>
      {layout.speakers.map((speaker, channel) => (
        <button
          key={speaker.name}
          type="button"
          className={side === 'output' ? `ink-${groupOf(speaker)}` : undefined}
          aria-pressed={shown.includes(channel)}
          onClick={(): void => toggleSpectrum(side, speaker.name)}
        >
          {speaker.name}
        </button>
      ))}
    </fieldset>
  );
}

export function SpectrumFigure(): ReactElement {
  const plan = usePlan();
  const shown = useSpectrumChannels();
  const pointerX = useRef<number | null>(null);
  const isShaded = shown.input.length + shown.output.length <= 6;
  const traces = (['input', 'output'] as const).flatMap((side) =>
    shown[side].map((channel) => traceOf(side, plan[side], channel, isShaded)),
  );
  const key = traces.map(({ name }) => name).join();

  // Stopped, the last picture stays, to be read.
  const canvas = useLiveCanvas(
    { key, powers: [] as number[][] },
    (state, { playing, inputSpectra, outputSpectra }, stepS) => {
      const spectra = [...inputSpectra, ...outputSpectra];
      if (!playing || spectra.length !== traces.length) return state;
      const before = state.key === key ? state.powers : [];
      const powersOf = (levelsDb: readonly number[]): number[] => levelsDb.map((levelDb) => 10 ** (levelDb / 10));
      return {
        key,
        powers: spectra.map((levelsDb, index) => follow(before[index] ?? [], powersOf(levelsDb), stepS, 0.08, 0.2)),
      };
    },
    (surface, state) => {
      const plot = drawPlot(surface, FREQUENCY_AXIS, LEVEL_AXIS);
      const levelsDb = state.key === key ? state.powers.map((powers) => powers.map(powerToDb)) : [];
      for (const [index, levels] of levelsDb.entries()) drawCurve(plot, BANDS_HZ, levels, traces[index].style);
      if (levelsDb.length === 0) {
        const hint = traces.length > 0 ? 'Play to see the spectrum' : 'Choose channels above';
        label(plot.context, hint, surface.width / 2, plot.y(-42), { sizePx: 12 });
      } else if (pointerX.current !== null) drawCursor(plot, pointerX.current, traces, levelsDb);
    },
  );
  const pointAt = (x: number | null): void => {
    pointerX.current = x;
    canvas.redraw();
  };

  return (
    <Figure
      title="Spectrum"
      help={HELP}
      className="wide"
      aside={
        <>
          <ChannelChips side="input" layout={plan.input} shown={shown.input} />
          <ChannelChips side="output" layout={plan.output} shown={shown.output} />
        </>
      }
    >
      <Picture
        canvas={canvas}
        label={`Spectrum of ${key || 'no channel'}`}
        onPointerMove={(event): void => pointAt(event.nativeEvent.offsetX)}
        onPointerLeave={(): void => pointAt(null)}
      />
    </Figure>
  );
}
