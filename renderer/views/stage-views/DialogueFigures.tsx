import { type ReactElement, useEffect } from 'react';
import { powerToDb } from '../../../dsp/core/units.ts';
import type { DialogueView } from '../../../dsp/stages/dialogue/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { Button } from '../../controls/Button.tsx';
import { Key } from '../../drawing/Figure.tsx';
import { palette } from '../../drawing/palette.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useEngine } from '../../store/engine.ts';
import { useShownChain } from '../../store/shown-chain.ts';
import { setStageSolo, useStageSolo } from '../../store/stage-solo.ts';
import { drawHint, FRAME_S, pastAxis } from './band-marks.ts';
import { StagePicture } from './StagePicture.tsx';
import { type StageViewProps, viewAt } from './stage-data.ts';

const SPAN_S = 20;
const MEMORY = SPAN_S / FRAME_S + 1;
const TIME_AXIS = pastAxis(SPAN_S, 5);
const SPEECH_AXIS = linearAxis(0, 1, 0.25, (share) => String(100 * share));
const LEVEL_AXIS = linearAxis(-60, 0, 12);
const SOLOS = [
  { label: 'Solo dialogue', silenced: 'backgroundDb' },
  { label: 'Solo background', silenced: 'dialogueDb' },
];
const SOLO_HELP = 'Only for listening and metering: it is never exported, and it ends when you leave this view.';

const timesOf = (views: readonly DialogueView[]): number[] => views.map((_, age) => -age * FRAME_S);

function drawSpeech(surface: Surface, views: readonly DialogueView[]): void {
  const plot = drawPlot(surface, TIME_AXIS, SPEECH_AXIS);
  const shares = views.map(({ speech }) => speech);
  drawCurve(plot, timesOf(views), shares, { colour: palette().accent, widthPx: 1, shadeTo: 0, shadeAlpha: 0.35 });
  if (views.length === 0) drawHint(surface);
}

function drawParts(surface: Surface, views: readonly DialogueView[]): void {
  const plot = drawPlot(surface, TIME_AXIS, LEVEL_AXIS);
  for (const [part, colour] of [
    ['backgroundPower', palette().surround],
    ['dialoguePower', palette().accent],
  ] as const) {
    const levelsDb = views.map((view) => Math.max(LEVEL_AXIS.min - 1, powerToDb(view[part])));
    drawCurve(plot, timesOf(views), levelsDb, { colour, widthPx: 1, shadeTo: -Infinity, shadeAlpha: 0.2 });
  }
}

function SoloButtons({ place }: Pick<StageViewProps, 'place'>): ReactElement {
  const stageId = useShownChain().stages[Number(place)]?.id;
  const soloed = useStageSolo(({ solo }) => solo?.params ?? null);
  const isRecording = useEngine((status) => status.recording !== null);
  useEffect(() => (): void => setStageSolo(null), []);
  return (
    <div className="row">
      {SOLOS.map(({ label, silenced }) => {
        const isOn = soloed !== null && silenced in soloed;
        return (
          <Button
            key={label}
            pressed={isOn}
            disabled={isRecording}
            help={SOLO_HELP}
            onClick={(): void => setStageSolo(isOn ? null : { stageId, params: { [silenced]: null } })}
          >
            {label}
          </Button>
        );
      })}
    </div>
  );
}

export function DialogueFigures({ place }: StageViewProps): ReactElement {
  const viewOf = (frame: MeterFrame): DialogueView | null => viewAt<DialogueView>(frame, place, 'dialoguePower');
  return (
    <div className="figure-grid">
      <StagePicture
        title="Speech found"
        help="How sure the detector is that someone speaks, in percent. Where it is low, the whole mix counts as background."
        className="wide"
        aside={<SoloButtons place={place} />}
        memory={MEMORY}
        viewOf={viewOf}
        paint={drawSpeech}
      />
      <StagePicture
        title="The two parts"
        help="The RMS level of each part over all channels, in dBFS, before this stage raises or lowers it."
        className="wide"
        aside={
          <>
            <Key ink="accent" mark="area">
              Dialogue
            </Key>
            <Key ink="surround" mark="area">
              Background
            </Key>
          </>
        }
        memory={MEMORY}
        viewOf={viewOf}
        paint={drawParts}
      />
    </div>
  );
}
