import { parseLayout } from '../../core/layout-text.ts';
import { isLfe, layoutLabel } from '../../core/layouts.ts';
import type { Params, Values } from '../../core/params.ts';
import { declareStage, type StageDeclaration, StageFitError } from '../../core/stage.ts';

const ANGLE = { type: 'number', unit: '°', step: 1, default: 0, main: true, live: true } as const;

const PARAMS = {
  layout: { type: 'layout', default: '5.1', main: true, label: 'Layout', help: 'The speakers to pan among.' },
  azimuthDeg: {
    ...ANGLE,
    min: -360,
    max: 360,
    label: 'Azimuth',
    help: 'The direction of the source, positive to the left. Automation can go past 180° to pass behind the listener.',
  },
  elevationDeg: {
    ...ANGLE,
    min: -90,
    max: 90,
    label: 'Elevation',
    help: 'The height of the source. At 90° it plays equally from the highest speakers.',
  },
  spread: {
    type: 'number',
    min: 0,
    max: 1,
    unit: '',
    step: 0.05,
    default: 0,
    main: true,
    live: true,
    label: 'Spread',
    help: 'Widens the source from a point (0) to every speaker alike (1). Its power stays the same.',
  },
  widthDeg: {
    ...ANGLE,
    min: 0,
    max: 180,
    default: 60,
    label: 'Stereo width',
    help: "The angle between a stereo source's left and right. Each is panned at constant power.",
  },
} as const satisfies Params;

export type PanValues = Values<typeof PARAMS>;

export const pan: StageDeclaration = declareStage({
  type: 'pan',
  label: 'Pan',
  summary: 'Places a mono or stereo source anywhere in a layout, at constant power.',
  shape: '1 or 2 → any',
  abilities: { glides: true, placesSource: true, placesSpeakers: true, expectsDualMono: true },
  params: PARAMS,
  outputLayout({ layout }, input) {
    if (input.speakers.length > 2) {
      throw new StageFitError(`Stage pan takes mono or stereo, not ${layoutLabel(input)}; put a downmix before it.`, {
        kind: 'insertBefore',
        label: 'Add a downmix',
        stage: { type: 'downmix' },
      });
    }
    const output = parseLayout(layout);
    if (output.speakers.every(isLfe))
      throw new StageFitError('Stage pan needs a speaker other than the LFE; choose another layout.');
    return output;
  },
  unusedParams({ spread }, input, output): Record<string, string> {
    const directions = ['azimuthDeg', 'elevationDeg', 'widthDeg'];
    const all = (names: string[], reason: string): Record<string, string> =>
      Object.fromEntries(names.map((name) => [name, reason]));
    if (output.speakers.filter((speaker) => !isLfe(speaker)).length === 1)
      return all([...directions, 'spread'], `${layoutLabel(output)} has one speaker`);
    if (spread === 1) return all(directions, 'the spread is full');
    return input.speakers.length === 1 ? { widthDeg: 'the input is mono' } : {};
  },
  load: () => import('./processor.ts'),
});
