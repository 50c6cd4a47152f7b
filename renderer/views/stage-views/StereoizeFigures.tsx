import type { ReactElement } from 'react';
import { clamp, powerToDb } from '../../../dsp/core/units.ts';
import type { StereoizeView } from '../../../dsp/stages/stereoize/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Key } from '../../drawing/Figure.tsx';
import { percent } from '../../drawing/figures.ts';
import { LiveText } from '../../drawing/LiveText.tsx';
import { palette } from '../../drawing/palette.ts';
import { fillBox, label, verticalRule } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { BAND_AXIS, BAND_LEVEL_AXIS, bandStyle, drawHint, meanLevelsDb } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

type Part = 'foregroundDb' | 'backgroundDb' | 'addedDb';

const GAUGES = [
  ['Engaged', 'engagement'],
  ['Input coherence', 'inputCoherence'],
  ['Speech or lead', 'prominence'],
  ['Audibility, and its target', 'audibility'],
] as const;

const levelsOf = (views: readonly StereoizeView[], part: Part): number[] =>
  meanLevelsDb(views.map((view) => view[part]));

function drawParts(surface: Surface, views: readonly StereoizeView[]): void {
  const { front, surround, text } = palette();
  const plot = drawPlot(surface, BAND_AXIS, BAND_LEVEL_AXIS);
  if (views.length === 0) drawHint(surface);
  const bandsHz = views[0]?.bandsHz ?? [];
  drawCurve(plot, bandsHz, levelsOf(views, 'foregroundDb'), bandStyle(front, 0.1));
  drawCurve(plot, bandsHz, levelsOf(views, 'backgroundDb'), bandStyle(surround, 0.2));
  drawCurve(plot, bandsHz, levelsOf(views, 'addedDb'), { colour: text, dash: [2, 3], isSmooth: true });
}

function drawAdded(surface: Surface, views: readonly StereoizeView[]): void {
  const plot = drawPlot(surface, BAND_AXIS, linearAxis(-30, 0, 6));
  const [foreground, background] = [levelsOf(views, 'foregroundDb'), levelsOf(views, 'backgroundDb')];
  const relativeDb = levelsOf(views, 'addedDb').map((addedDb, band) => {
    const inputDb = powerToDb(10 ** (foreground[band] / 10) + 10 ** (background[band] / 10));
    // At the levels' floor, the ratio would be one of two floors.
    return addedDb < -119 ? -Infinity : addedDb - inputDb;
  });
  drawCurve(plot, views[0]?.bandsHz ?? [], relativeDb, bandStyle(palette().accent, 0.25));
}

function drawControl({ context, width, height }: Surface, [view]: readonly (StereoizeView | undefined)[]): void {
  const { raised, accent, text, softText } = palette();
  for (const [index, [name, key]] of GAUGES.entries()) {
    const track = { x: 4, y: Math.round(((index + 0.62) * height) / GAUGES.length), width: width - 8, height: 5 };
    label(context, name, track.x, track.y - 10, { align: 'left', colour: softText, sizePx: 11 });
    fillBox(context, raised, track);
    if (!view) continue;
    label(context, percent(view[key]), width - 4, track.y - 10, { align: 'right', colour: text, sizePx: 11 });
    fillBox(context, accent, { ...track, width: track.width * clamp(view[key], 0, 1) });
    if (key === 'audibility')
      verticalRule(
        context,
        text,
        { ...track, y: track.y - 3, height: 11 },
        track.x + track.width * view.targetAudibility,
      );
  }
}

export function StereoizeFigures({ place }: StageViewProps): ReactElement {
  const viewOf = (frame: MeterFrame): StereoizeView | null => viewAt<StereoizeView>(frame, place, 'foregroundDb');
  return (
    <div className="figure-grid">
      <StagePicture
        title="Foreground and background"
        help="In dBFS for each band. Voices, notes and hits stay in the centre; the background is widened by what is added."
        className="wide"
        aside={
          <>
            <Key ink="front">Foreground</Key>
            <Key ink="surround">Background</Key>
            <Key ink="text" mark="dash">
              Added
            </Key>
          </>
        }
        memory={6}
        viewOf={viewOf}
        paint={drawParts}
      />
      <StagePicture
        title="Amount added"
        help="The decorrelated sound in each band, in dB relative to the input."
        memory={10}
        viewOf={viewOf}
        paint={drawAdded}
      />
      <StagePicture
        title="Control"
        help="The stage engages when its input is mono, backs off for speech, and holds the audibility of what it adds near a target."
        aside={
          <LiveText
            read={(frame): string => (frame.playing ? (viewOf(frame)?.engaged ? 'Engaged' : 'Stereo: left alone') : '')}
            tone={(frame): 'lit' | null => (viewOf(frame)?.engaged ? 'lit' : null)}
          />
        }
        memory={1}
        viewOf={viewOf}
        paint={drawControl}
      />
    </div>
  );
}
