/** Finding a stage's own data in a meter frame. */
import { useRef, useState } from 'react';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { ParamValues } from '../../../dsp/core/params.ts';
import type { MeterFrame } from '../../../main/api/schemas/meters.ts';
import { useMeterFrames } from '../../drawing/use-live.ts';
import type { ParamChange } from '../../store/chain.ts';

/** A place in the chain, or the type of one of the monitor's stages. */
export type StagePlace = number | string;

export interface StageViewProps {
  readonly place: StagePlace;
  readonly values: ParamValues;
  readonly input: Layout;
  readonly output: Layout;
  setParams(change: ParamChange): void;
}

/** For a moment after an edit, frames still describe the old chain, so a view is known by a `field` of its own. */
export function viewAt<View extends object>(frame: MeterFrame, place: StagePlace, field: keyof View): View | null {
  const view = typeof place === 'number' ? frame.stageViews[place] : frame.monitorViews[place];
  return view && field in view ? (view as View) : null;
}

/** A part of the frames that changes only with the settings. The caller renders when it does, and not otherwise. */
export function useSettled<Part>(pick: (frame: MeterFrame) => Part | null): Part | null {
  const [part, setPart] = useState<Part | null>(null);
  const lastText = useRef('null');
  useMeterFrames((frame) => {
    const next = pick(frame);
    const text = JSON.stringify(next);
    if (text !== lastText.current) setPart(next);
    lastText.current = text;
  });
  return part;
}
