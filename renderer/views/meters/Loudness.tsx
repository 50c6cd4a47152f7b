import type { ReactElement } from 'react';
import { clamp } from '../../../dsp/core/units.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { NumberField } from '../../controls/NumberField.tsx';
import { figure, signed } from '../../drawing/figures.ts';
import { LiveText } from '../../drawing/LiveText.tsx';
import { Picture } from '../../drawing/Picture.tsx';
import { faded, palette } from '../../drawing/palette.ts';
import { fillBox, label, verticalRule } from '../../drawing/pen.ts';
import type { Surface } from '../../drawing/use-canvas.ts';
import { useLiveCanvas } from '../../drawing/use-live.ts';
import { setTargetLufs, useProject } from '../../store/project.ts';
import { useWatch } from '../../store/watch.ts';

const TARGET_SCALE = { min: -70, max: 0, unit: 'LUFS', step: 1 };
const TARGET_HELP =
  'The loudness that the meters compare with. Broadcast: −23 (EBU R 128) or −24 (ATSC A/85). Music streaming: about −14.';
/** EBU Tech 3341's "+9" scale, about the target. */
const [LOWEST_LU, HIGHEST_LU] = [-18, 9];
/** Within this much, the target counts as met. */
const TOLERANCE_LU = 1;

function drawLoudness({ context, width }: Surface, loudness: MeterFrame['loudness'] | null, targetLufs: number): void {
  const { well, accent, warning, text } = palette();
  const box = { x: 14, y: 2, width: width - 14, height: 18 };
  const xOf = (lu: number): number => box.x + box.width * clamp((lu - LOWEST_LU) / (HIGHEST_LU - LOWEST_LU), 0, 1);
  for (const [name, lufs, y, alpha] of [
    ['M', loudness?.momentaryLufs, 3, 0.55],
    ['S', loudness?.shortTermLufs, 13, 1],
  ] as const) {
    const bar = { ...box, y, height: 6 };
    const end = xOf((lufs ?? -Infinity) - targetLufs);
    label(context, name, 4, y + 3.5, { sizePx: 9 });
    fillBox(context, well, bar);
    fillBox(context, faded(accent, alpha), { ...bar, width: Math.min(end, xOf(0)) - box.x });
    if (end > xOf(0)) fillBox(context, faded(warning, alpha), { ...bar, x: xOf(0), width: end - xOf(0) });
  }
  verticalRule(context, text, { ...box, y: 0, height: 22 }, xOf(0));
  for (const lu of [LOWEST_LU, -9, 0, HIGHEST_LU]) {
    const align = lu === LOWEST_LU ? 'left' : lu === HIGHEST_LU ? 'right' : 'center';
    label(context, figure(targetLufs + lu, Number.isInteger(targetLufs) ? 0 : 1), xOf(lu), 29, { align, sizePx: 9 });
  }
}

export function Loudness(): ReactElement {
  const targetLufs = useProject((project) => project.targetLufs);
  const canvas = useLiveCanvas<MeterFrame['loudness'] | null>(
    null,
    (_, frame) => frame.loudness,
    (surface, loudness) => drawLoudness(surface, loudness, targetLufs),
  );
  const isGated = useWatch((watch) => watch.dialogue);
  const lufsOf = ({ loudness, dialogue }: MeterFrame): number | null =>
    isGated ? (dialogue?.dialogueLufs ?? null) : loudness.integratedLufs;
  const offsetLu = (frame: MeterFrame): number | null => {
    const lufs = lufsOf(frame);
    return lufs === null ? null : lufs - targetLufs;
  };

  return (
    <div className="loudness">
      <div className="row">
        <dl className="loudness-integrated grow">
          <dt className="visually-hidden">{isGated ? 'Dialogue' : 'Integrated'}</dt>
          <dd>
            <LiveText className="loudness-figure" read={(frame): string => figure(lufsOf(frame))} />
            <span className="faint">LUFS</span>
            <LiveText
              className="loudness-offset"
              idleText=""
              read={(frame): string => (offsetLu(frame) === null ? '' : `${signed(offsetLu(frame))} LU`)}
              tone={(frame): 'warning' | 'lit' | null => {
                const lu = offsetLu(frame) ?? 0;
                return lu > TOLERANCE_LU ? 'warning' : lu >= -TOLERANCE_LU ? 'lit' : null;
              }}
            />
          </dd>
        </dl>
        <span className="faint">Target</span>
        <NumberField
          label="Target loudness"
          help={TARGET_HELP}
          scale={TARGET_SCALE}
          value={targetLufs}
          defaultValue={-23}
          onChange={setTargetLufs}
        />
      </div>
      <Picture canvas={canvas} label="Momentary and short-term loudness against the target" />
    </div>
  );
}
