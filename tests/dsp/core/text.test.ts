import fc from 'fast-check';
import { expect, test } from 'vitest';
import { UsageError } from '../../../dsp/core/errors.ts';
import { layoutOf, parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain, resolveValues } from '../../../dsp/core/plan.ts';
import { formatStage, parseStage } from '../../../dsp/core/stage-text.ts';
import { STAGES } from '../../../dsp/stages/index.ts';

const anglesOf = (name) =>
  parseLayout(name)
    .speakers.map((speaker) => `${speaker.name} ${speaker.azimuthDeg}/${speaker.elevationDeg}`)
    .join(', ');

test('layouts have the angles of BS.2051, in WAV order', () => {
  expect(anglesOf('5.1.4')).toBe(
    'L 30/0, R -30/0, C 0/0, LFE 0/0, Ls 110/0, Rs -110/0, Ltf 30/30, Rtf -30/30, Ltb 110/30, Rtb -110/30',
  );
  expect(anglesOf('9.1.6')).toBe(
    'L 30/0, R -30/0, C 0/0, LFE 0/0, Lb 135/0, Rb -135/0, Ls 90/0, Rs -90/0, Ltf 45/30, Rtf -45/30, Ltb 135/30, Rtb -135/30, Lw 60/0, Rw -60/0, Ltm 90/30, Rtm -90/30',
  );
  expect(parseLayout('L+R+C+LFE+Ls+Rs')).toBe(parseLayout('5.1'));
  expect(anglesOf('30;-30/15;High@+200/45')).toBe('S1 30/0, S2 -30/15, High -160/45');
});

test("a custom layout's name reads back as the same speakers", () => {
  const place = fc.record(
    {
      azimuthDeg: fc.integer({ min: -179, max: 180 }),
      elevationDeg: fc.integer({ min: -90, max: 90 }),
      distanceM: fc.constantFrom(0.4, 2),
    },
    { requiredKeys: ['azimuthDeg', 'elevationDeg'], noNullPrototype: true },
  );
  const property = fc.property(fc.array(place, { minLength: 1, maxLength: 32 }), (places) => {
    const layout = layoutOf(places.map((where, index) => ({ name: `N${index}`, ...where })));
    expect(parseLayout(layout.name)).toEqual(layout);
  });
  fc.assert(property, { seed: 1 });
});

test.for([
  ['upmx', /no stage "upmx". Did you mean "upmix"\?/],
  ['upmix:center=1', /no parameter "center". Did you mean "centre"\?/],
  ['gain:gain=3', /Did you mean "gainDb"\?/],
  ['upmix:layout=7.1.5', /parameter layout: There is no layout "7.1.5". Did you mean "7.1.[24]"\?/],
  ['upmix:foldDown=exakt', /Did you mean "exact"\?/],
  ['upmix:transients=2', /parameter transients: 2 is out of range; give a number from 0 to 1/],
  ['gain:gainDb=loud', /"loud" is not a number/],
  ['gain:gainDb=', /"" is not a number/],
  ['upmix:7.1', /"7.1" in stage upmix has no value/],
  ['upmix:lfe=maybe', /neither true nor false/],
  ['upmix:constructor=1', /no parameter "constructor"/],
  [`upmix:layout=${Array.from({ length: 33 }, (_, index) => index).join('+')}`, /the limit is 32/],
])('%s is refused, with the cause and the fix', ([text, message]) => {
  expect(() => parseStage(text)).toThrow(message);
  expect(() => parseStage(text)).toThrow(UsageError);
});

test('values are read as people type them', () => {
  expect(parseStage('downmix:centreDb=−4,5,lfeDb=-inf, layout=Stereo').params).toEqual({
    centreDb: -4.5,
    lfeDb: null,
    layout: '2.0',
  });
  expect(parseStage('eq:file=C:\\My, own eq.txt').params.file).toBe('C:\\My, own eq.txt');
  expect(parseStage('matrix:gains=1 ~0dB/off 0.5').params.gains).toEqual([
    [1, -1],
    [0, 0.5],
  ]);
  expect(formatStage({ type: 'upmix', params: { centre: 1, layout: '7.1' } })).toBe('upmix:layout=7.1');
});

test('a stage whose text would sound different is refused', () => {
  const gains = { 'L R > C': [[1, 0]] };
  expect(() => formatStage({ type: 'downmix', params: { gains } })).toThrow(/gains edited for particular layouts/);
  expect(() => formatStage({ type: 'gain', automation: { gainDb: [[1, -20]] } })).toThrow(/automation of gainDb/);
  expect(formatStage({ type: 'downmix', params: { gains: [[1, 0]] }, automation: {} })).toBe('downmix:gains=1:0');
});

test('every default passes its own declaration, and every key is explained', () => {
  for (const { type, params } of STAGES) {
    const defaults = resolveValues({ type });
    expect(resolveValues({ type, params: defaults })).toEqual(defaults);
    for (const param of Object.values(params)) expect(param.help).toMatch(/\.$/);
  }
});

test('a plan passes by a stage that does not fit, and offers a fix that does', () => {
  const specs = [
    { type: 'downmix', params: { layout: '5.1' } },
    { type: 'upmix', bypass: true },
  ];
  const plan = planChain(specs, parseLayout('2.0'));
  expect(plan.output.name).toBe('2.0');
  expect(planChain([plan.stages[0].problem.fix.stage], parseLayout('2.0')).output.name).toBe('5.1');
  expect(() => planChain(Array(33).fill({ type: 'gain' }), parseLayout('2.0'))).toThrow(/limit is 32/);
});
