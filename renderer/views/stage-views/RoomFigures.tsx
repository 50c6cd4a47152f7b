import type { ReactElement } from 'react';
import { isLfe, type Layout } from '../../../dsp/core/layouts.ts';
import type { BinauralView } from '../../../dsp/stages/binaural/view.ts';
import type { Room } from '../../../dsp/stages/room/rooms.ts';
import type { RoomView } from '../../../dsp/stages/room/view.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { dialIn, drawDialFace, drawHead, pointOnDial } from '../../drawing/dial.ts';
import { Figure, Key } from '../../drawing/Figure.tsx';
import { figure, signed } from '../../drawing/figures.ts';
import { LiveText } from '../../drawing/LiveText.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { colourOf, faded, palette } from '../../drawing/palette.ts';
import { circle, fill, label, stroke, trace } from '../../drawing/pen.ts';
import { drawCurve, drawPlot, linearAxis } from '../../drawing/plot.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { DOME } from '../speakers/projection.ts';
import { drawHint } from './band-marks.ts';
import { StillPicture } from './StillPicture.tsx';
import { type StagePlace, type StageViewProps, useSettled, viewAt } from './stage-data.ts';

function drawDirections(surface: Surface, layout: Layout, view: BinauralView | null): void {
  const { context } = surface;
  const { text, well } = palette();
  const dial = dialIn(surface, 16);
  drawDialFace(context, dial);
  for (const direction of view?.roomDirections ?? []) {
    const at = pointOnDial(dial, direction.azimuthDeg, 0.92 * DOME.reachOf({ name: '', ...direction }));
    trace(context, [dial, at]);
    stroke(context, faded(text, 0.12));
    circle(context, at, 3);
    fill(context, direction.elevationDeg < 0 ? well : faded(text, 0.7));
    stroke(context, faded(text, 0.7));
  }
  for (const speaker of layout.speakers.filter((other) => !isLfe(other))) {
    const at = pointOnDial(dial, speaker.azimuthDeg, DOME.reachOf(speaker));
    circle(context, at, dial.radius > 140 ? 13 : 11);
    fill(context, well);
    stroke(context, colourOf(speaker), 1.5);
    label(context, speaker.name.slice(0, 3), at.x, at.y + 0.5, { colour: text, sizePx: dial.radius > 140 ? 10 : 9 });
  }
  trace(context, [dial, pointOnDial(dial, view?.yawDeg ?? 0, 0.85)]);
  stroke(context, palette().accent, 1.5, [2, 4]);
  drawHead(context, dial, dial.radius / 8, view?.yawDeg ?? 0);
}

function Directions({ place, layout }: { place: StagePlace; layout: Layout }): ReactElement {
  const viewOf = (frame: MeterFrame): BinauralView | null => viewAt<BinauralView>(frame, place, 'roomDirections');
  const canvas = useLiveCanvas<BinauralView | null>(
    null,
    (_, frame) => viewOf(frame),
    (surface, view) => drawDirections(surface, layout, view),
  );
  const poseText = (view: BinauralView | null): string | null =>
    view && `Yaw ${signed(view.yawDeg, 0)}° · pitch ${signed(view.pitchDeg, 0)}° · roll ${signed(view.rollDeg, 0)}°`;
  return (
    <Figure
      title="Directions"
      help="The virtual speakers, and the directions that the room's echoes come from: hollow ones lie below ear level. They stay put when the head turns."
      aside={
        <Key ink="text" mark="dot">
          Echoes
        </Key>
      }
    >
      <Picture canvas={canvas} label="The virtual speakers, the echoes and the head, from above" />
      <LiveText className="figure-foot" read={(frame): string | null => poseText(viewOf(frame))} />
    </Figure>
  );
}

function drawDecay(surface: Surface, room: Room | null): void {
  const longestS = Math.max(room?.rt60LowS ?? 0.3, room?.rt60HighS ?? 0);
  const stepS = [0.1, 0.2, 0.5, 1].find((step) => longestS <= 5 * step) ?? 2;
  const plot = drawPlot(
    surface,
    linearAxis(0, stepS * Math.ceil(1.01 * (longestS / stepS)), stepS, (timeS) => `${figure(timeS)} s`),
    linearAxis(-72, 0, 12),
  );
  drawCurve(plot, [0, 0], [-72, 0], { colour: palette().text, widthPx: 4 });
  if (!room) {
    drawHint(surface, 'No room: direct sound only');
    return;
  }
  const startDb = -room.directToRoomDb;
  for (const [rt60S, colour] of [
    [room.rt60LowS, palette().surround],
    [room.rt60HighS, palette().front],
  ] as const) {
    const timesS = Array.from({ length: 97 }, (_, step) => (step / 64) * rt60S);
    drawCurve(
      plot,
      timesS,
      timesS.map((timeS) => startDb - (60 * timeS) / rt60S),
      { colour, shadeTo: -Infinity },
    );
  }
}

/** For `binaural` and for `room`, which has no head. */
export function RoomFigures({ place, input }: StageViewProps): ReactElement {
  const settled = useSettled((frame) => {
    const view = viewAt<RoomView & Partial<BinauralView>>(frame, place, 'room');
    return view && { room: view.room, head: view.head };
  });
  if (!settled) return <p className="view-empty">Setting up the room…</p>;
  const { room, head } = settled;
  const facts = [
    ...(head
      ? [
          ['HRTF', head.name],
          ['Measured', `${head.directionCount} directions, ${head.sampleRate / 1000} kHz`],
        ]
      : []),
    ...(room
      ? [
          ['Room size', `${figure(room.sizeM)} m`],
          ['RT60 low', `${figure(room.rt60LowS, 2)} s`],
          ['RT60 high', `${figure(room.rt60HighS, 2)} s`],
          ['Direct to room', `${signed(room.directToRoomDb)} dB`],
        ]
      : []),
  ];
  return (
    <div className="figure-grid">
      {head && <Directions place={place} layout={input} />}
      <StillPicture
        title="Decay"
        help="The decay that the room is set to: the energy still to come, in dB relative to the direct sound."
        className={head ? '' : 'wide'}
        aside={
          <>
            <Key ink="surround">Low</Key>
            <Key ink="front">High</Key>
          </>
        }
        paint={(surface): void => drawDecay(surface, room)}
      >
        <dl className="figure-facts">
          {facts.map(([name, value]) => (
            <div key={name} className="readout">
              <dt>{name}</dt>
              <dd className="ellipsis">{value}</dd>
            </div>
          ))}
        </dl>
      </StillPicture>
    </div>
  );
}
