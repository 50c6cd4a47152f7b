import { expect, test } from 'vitest';
import { parseLayout, planChain } from '../../../dsp/index.ts';

const filled = (rows, columns, gain) => Array.from({ length: rows }, () => new Array(columns).fill(gain));
const plan = (type, params, input) => planChain([{ type, params }], parseLayout(input)).stages[0];

test('each layout takes its own edit, or else the default, and none stops the stage', () => {
  const foldGains = { 'L R > L R C LFE Ls Rs': filled(2, 6, 0.5), 'L R > L R C': filled(2, 3, 0.25) };
  const chosen = (layout, input = '2.0') => {
    const { active, values } = plan('upmix', { layout, foldGains }, input);
    expect(active).toBe(true);
    return values.foldGains;
  };
  expect(chosen('5.1')).toEqual(filled(2, 6, 0.5));
  expect(chosen('3.0')).toEqual(filled(2, 3, 0.25));
  expect(chosen('L@32+R@-32+C+LFE+Ls+Rs')).toEqual(filled(2, 6, 0.5));
  expect(chosen('7.1.4')).toBeNull();
  expect(chosen('5.1', '1.0')).toBeNull();
});

test('an edit that decides the output is found, and a damaged one is refused', () => {
  const gains = { 'L R > L R C': filled(3, 2, 1) };
  expect(plan('matrix', { gains }, '2.0').output.name).toBe('3.0');
  expect(plan('matrix', { gains }, '5.1').output.name).toBe('5.1');
  expect(plan('matrix', { gains: { other: [[99]] } }, '2.0').problem.message).toMatch(/99 is not a gain/);
});
