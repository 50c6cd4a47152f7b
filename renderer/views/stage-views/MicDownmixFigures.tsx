import type { PointerEvent, ReactElement } from 'react';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { wrapDeg } from '../../../dsp/core/units.ts';
import { type MicrophoneSetup, microphonesOf } from '../../../dsp/stages/mic-downmix/microphones.ts';
import { formatSectors, parseSectors, type Sector } from '../../../dsp/stages/mic-downmix/sectors.ts';
import type { MicDownmixView } from '../../../dsp/stages/mic-downmix/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { followDrag } from '../../controls/drag.ts';
import { placeOnDial } from '../../drawing/dial.ts';
import { Figure, Key } from '../../drawing/Figure.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { palette } from '../../drawing/palette.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { BAND_AXIS, bandStyle, meanByBand } from './band-marks.ts';
import { drawPolar, polarDial } from './draw-polar.ts';
import { SectorList } from './SectorList.tsx';
import { remember, StagePicture } from './StagePicture.tsx';
import { freeSectorName, gripAt, turned } from './sector-edits.ts';
import { type StageViewProps, viewAt } from './stage-data.ts';

const HELP =
  "A dot for each band, at its direction, over the microphones' patterns. Dry sound lies on the rim and diffuse sound in the middle. In the grey wedge the microphones cannot tell directions apart.";

function drawDiffuseness(surface: Surface, views: readonly MicDownmixView[]): void {
  const plot = drawPlot(surface, BAND_AXIS, linearAxis(0, 1, 0.5, String));
  const diffuseness = meanByBand(views.map((view) => view.diffuseness));
  drawCurve(plot, views[0]?.frequenciesHz ?? [], diffuseness, bandStyle(palette().surround, 0.2));
}

function placeOf(
  element: Element,
  { clientX, clientY }: { clientX: number; clientY: number },
): ReturnType<typeof placeOnDial> {
  const box = element.getBoundingClientRect();
  return placeOnDial(polarDial(box), { x: clientX - box.x, y: clientY - box.y });
}

/** A press on a sector reshapes it, and one elsewhere on the dial draws a new one. */
function dragSector(press: PointerEvent, sectors: readonly Sector[], onChange: (sectors: Sector[]) => void): void {
  const element = press.currentTarget;
  const start = placeOf(element, press);
  const grip = gripAt(sectors, start.azimuthDeg);
  if (start.reach > 1.1 || (!grip && sectors.length >= MAX_CHANNELS)) return;
  const all = grip
    ? sectors
    : [...sectors, { name: freeSectorName(sectors), centreDeg: Math.round(start.azimuthDeg), widthDeg: 0 }];
  const { index, edge } = grip ?? { index: sectors.length, edge: 1 };
  let turnDeg = 0;
  followDrag(press, (event) => {
    turnDeg += wrapDeg(placeOf(element, event).azimuthDeg - start.azimuthDeg - turnDeg);
    onChange(all.with(index, turned(all[index], edge, turnDeg)));
  });
}

export function MicDownmixFigures({ place, values, setParams }: StageViewProps): ReactElement {
  const sectors = parseSectors(String(values.sectors));
  const setSectors = (next: readonly Sector[]): void => setParams({ sectors: formatSectors(next) || undefined });
  const scene = {
    microphones: microphonesOf(values as unknown as MicrophoneSetup),
    sectors,
    edgeDeg: Number(values.edgeDeg),
  };
  const viewOf = (frame: MeterFrame): MicDownmixView | null => viewAt<MicDownmixView>(frame, place, 'diffuseness');
  const canvas = useLiveCanvas<readonly MicDownmixView[]>(
    [],
    (views, frame) => remember(views, viewOf(frame), frame, 12),
    (surface, views) => drawPolar(surface, scene, views),
  );
  const showGrip = (event: PointerEvent<HTMLElement>): void => {
    const { azimuthDeg, reach } = placeOf(event.currentTarget, event);
    const grip = gripAt(sectors, azimuthDeg);
    event.currentTarget.style.cursor = reach > 1.1 ? '' : !grip ? 'crosshair' : grip.edge === 0 ? 'grab' : 'col-resize';
  };

  return (
    <div className="figure-grid microphones">
      <Figure
        title="Directions"
        help={HELP}
        className="tall"
        aside={
          <>
            <Key ink="front" mark="dot">
              Dry
            </Key>
            <Key ink="surround" mark="dot">
              Diffuse
            </Key>
          </>
        }
      >
        <Picture
          canvas={canvas}
          label="Directions and diffuseness over the microphones' patterns"
          onPointerMove={showGrip}
          onPointerDown={(press): void => dragSector(press, sectors, setSectors)}
        />
      </Figure>
      <SectorList sectors={sectors} onChange={setSectors} />
      <StagePicture
        title="Diffuseness"
        help="For each band: 0 is one dry source, and 1 a diffuse field."
        memory={8}
        viewOf={viewOf}
        paint={drawDiffuseness}
      />
    </div>
  );
}
