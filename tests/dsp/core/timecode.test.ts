import { expect, test } from 'vitest';
import { framesOfTimecode, timecodeOfFrames, timecodeRateNear } from '../../../dsp/core/timecode.ts';

test.for([
  [25, false, 0],
  [23.98, false, 0],
  [29.97, false, 0],
  [29.97, true, 2],
  [59.94, true, 4],
])('timecode at %s fps (drop frame: %s) counts as SMPTE ST 12 says', ([framesPerS, isDropFrame, skipped]) => {
  const rate = timecodeRateNear(framesPerS, isDropFrame);
  const two = (number) => String(number).padStart(2, '0');
  const wrong = [];
  let frame = 0;
  for (let second = 0; second < 21 * 60; second++) {
    const skips = second % 60 === 0 && second % 600 !== 0;
    for (let label = skips ? skipped : 0; label < Math.round(framesPerS); label++, frame++) {
      const text = `00:${two(Math.floor(second / 60))}:${two(second % 60)}${isDropFrame ? ';' : ':'}${two(label)}`;
      if (timecodeOfFrames(frame, rate) !== text || framesOfTimecode(text, rate) !== frame) wrong.push(text);
    }
  }
  expect(wrong).toEqual([]);
  expect(timecodeOfFrames(-1, rate)).toMatch(/^23:59:59/);
});
