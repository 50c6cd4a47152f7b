import type { ReactElement } from 'react';
import { NumberField, type NumberProps } from './NumberField.tsx';
import { toTravel } from './number-scale.ts';
import { litTravel, sliderProps } from './slider-props.ts';
import { Tooltip } from './Tooltip.tsx';
import './dials.css';

/** A short slider still needs this much of a drag for its whole range. */
const LEAST_TRAVEL_PX = 160;

export function Slider<Value extends number | null>(props: NumberProps<Value>): ReactElement {
  const { from, to } = litTravel(props);
  return (
    <div className="slider">
      <Tooltip text={props.help} side="top">
        <div className="slider-track" {...sliderProps(props, (track) => Math.max(LEAST_TRAVEL_PX, track.clientWidth))}>
          <span className="slider-lit" style={{ left: `${100 * from}%`, width: `${100 * (to - from)}%` }} />
          <span
            className="slider-thumb"
            data-unset={props.value === null}
            style={{ left: `${100 * toTravel(props.scale, props.value)}%` }}
          />
        </div>
      </Tooltip>
      <NumberField {...props} help={undefined} isOfSlider />
    </div>
  );
}
