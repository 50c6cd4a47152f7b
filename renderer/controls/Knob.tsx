import type { ReactElement } from 'react';
import { NumberField, type NumberProps } from './NumberField.tsx';
import { toTravel } from './number-scale.ts';
import { litTravel, sliderProps } from './slider-props.ts';
import { Tooltip } from './Tooltip.tsx';
import './dials.css';

const SWEEP_DEG = 270;
const DRAG_TRAVEL_PX = 200;

/** A circle starts at three o'clock, and the sweep at half past seven. */
function Arc({ from, to, className }: { from: number; to: number; className: string }): ReactElement {
  return (
    <circle
      className={className}
      r="23"
      pathLength={360}
      strokeDasharray={`${(to - from) * SWEEP_DEG} 360`}
      transform={`rotate(${135 + from * SWEEP_DEG})`}
    />
  );
}

export function Knob(props: NumberProps): ReactElement {
  const angleDeg = (toTravel(props.scale, props.value) - 0.5) * SWEEP_DEG;
  return (
    <div className="knob">
      <Tooltip text={props.help} side="top">
        <div className="knob-dial" {...sliderProps(props, () => DRAG_TRAVEL_PX)}>
          <svg viewBox="-26 -26 52 52" aria-hidden="true">
            <Arc className="knob-track" from={0} to={1} />
            <Arc className="knob-lit" {...litTravel(props)} />
            <circle className="knob-cap" r="17" />
            {props.value !== null && <path className="knob-pointer" d="M0-7v-7" transform={`rotate(${angleDeg})`} />}
          </svg>
        </div>
      </Tooltip>
      <span className="knob-label ellipsis">{props.label}</span>
      <NumberField {...props} help={undefined} isOfSlider />
    </div>
  );
}
