/** Every parameter of every stage changes the audio all along its range, or is named as unused and changes nothing. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { describe, expect, test } from 'vitest';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { planChain } from '../../../dsp/core/plan.ts';
import { hiddenReason, unusedParamsOf } from '../../../dsp/core/unused-params.ts';
import { STAGES } from '../../../dsp/stages/index.ts';
import { routeUpmix } from '../../../dsp/stages/upmix/routing.ts';
import { tempFolder } from '../../support/files.ts';
import { ring, toyPair, writeSofa } from '../../support/heads.ts';
import { nullDb } from '../../support/measure.ts';
import { ROOT } from '../../support/parts.ts';
import { render, specsOf } from '../../support/render.ts';
import { generate, scaled, seededRandom, whiteNoise } from '../../support/signals.ts';

const RATE = 16000;
/** A change below this is rounding. */
const UNCHANGED_DB = -100;
/** Places along a range. The second and the last but one find a control that stops short of its ends. */
const SWEEP = [0, 0.04, 0.2, 0.4, 0.6, 0.8, 0.96, 1];

const files = { eq: fileURLToPath(new URL('eq/mixed.txt', import.meta.url)), head: '', smallHead: '' };
function writeHrtfs() {
  const folder = tempFolder();
  for (const [name, widthS] of Object.entries({ head: 0.0005, smallHead: 0.0007 })) {
    const positions = ring(30, [-30, 0, 40]);
    const pairs = positions.map((position, at) =>
      toyPair(position, { rate: RATE, widthS }).map((ear) => scaled(ear, 1 + at / 50)),
    );
    files[name] = join(folder, `${name}.sofa`);
    writeSofa(files[name], { positions, pairs, rate: RATE });
  }
}

/** The input's layout, then the stages. The last one is tried. A stage that is not listed is tried on stereo. */
const CONTEXTS = {
  upmix: [
    ['2.0', 'upmix'],
    ['2.0', 'upmix:layout=7.1.4,foldDown=free,lfe=true'],
    ['5.1', 'upmix:layout=7.1.4,lfe=true'],
    ['1.0', 'upmix:layout=5.0'],
    ['5.1', 'upmix'],
  ],
  downmix: [
    ['7.1.4', 'downmix'],
    ['5.1', 'downmix:mode=ltrt'],
    ['7.1', 'downmix:layout=5.1'],
    ['3.0', 'downmix'],
    ['quad', 'downmix:gains=1:0:0.5:0/0:1:0:0.5'],
  ],
  matrix: [
    ['2.0', 'matrix'],
    ['2.0', 'matrix:gains=1:0.5/0:1'],
  ],
  'mic-downmix': [
    ['2.0', 'mic-downmix'],
    ['2.0', 'mic-downmix:array=ms,omniShare=0.4,model=3.0'],
    ['2.0', 'mic-downmix:sectors=30:40/-30:40'],
    ['2.0', 'mic-downmix:weights=1:0:0:1:0/0:1:1:0:1'],
    ['2.0', 'mic-downmix:sectors=30:40,outsideDb=0'],
    ['quad', 'mic-downmix:array=ambix'],
  ],
  'cue-decode': [['2.0', 'mic-downmix', 'cue-decode']],
  stereoize: [
    ['1.0', 'stereoize'],
    ['2.0', 'stereoize:engage=always,monoSafe=true'],
    ['1.0', 'stereoize:amount=0'],
    ['2.0', 'stereoize:amount=0,focusDb=3,engage=always'],
  ],
  widen: [
    ['2.0', 'widen'],
    ['2.0', 'widen:virtualize=false,width=none'],
  ],
  binaural: [
    ['5.1', 'binaural'],
    ['5.0', 'binaural:roomPaths=speakers'],
    ['1.0', 'binaural:room=none'],
  ],
  room: [
    ['2.0', 'room'],
    ['1.0', 'room:room=hall'],
    ['2.0', 'room:room=none'],
    ['LFE', 'room'],
  ],
  speakers: [
    ['5.1', 'speakers:bassHz=80,distanceM=R:0.05'],
    ['5.1', 'speakers:distanceM=R:0.05'],
    ['1.0', 'speakers'],
  ],
  pan: [
    ['2.0', 'pan:layout=7.1.4,azimuthDeg=20'],
    ['1.0', 'pan:spread=1'],
    ['1.0', 'pan:layout=1.0'],
  ],
  limiter: [['2.0', 'limiter']],
};

/** Known faults of the upmix, by input layout. Remove each when it is fixed. */
const UPMIX_GAPS = {
  // The mix follows a fold-down level only down to half its usual gain, and a free fold-down uses it for nothing else.
  '2.0': /^(centre|surround|height)Db changes nothing between/,
  // An exact fold-down gives back the input's own LFE, which cancels the feed.
  '5.1': /^lfe(GainDb|Hz)? changes nothing$/,
  // Mono has no ambience up to 1, so it all goes to the centre.
  '1.0': /^((ambience|centreDb) changes nothing between|(foldDown|surroundDb) changes nothing$)/,
};

/** Peaks above full scale, with attacks, ambience, a held tone, and sources that move among the channels. */
function material(channelCount) {
  const random = seededRandom(channelCount);
  const source = whiteNoise(99, 0.4, 1, RATE);
  return Array.from({ length: channelCount }, (_, channel) => {
    const ambience = whiteNoise(channel, 0.4, 0.1, RATE);
    const pans = Array.from({ length: 4 }, () => 1.3 * random() - 0.3);
    return generate(source.length, (n) => {
      const burst = Math.exp(-(n % 1600) / 300) * (n < 3200 ? 0 : 2) + 0.05;
      return ambience[n] + pans[Math.floor(n / 1600)] * burst * source[n] + 0.5 * Math.sin(n / 3);
    });
  });
}

function sweep({ min, max, logScale, integer }) {
  const values = SWEEP.map((at) => (logScale ? min * (max / min) ** at : min + (max - min) * at));
  return [...new Set(values.map((value) => (integer ? Math.round(value) : Math.min(max, value))))];
}

function matrixShape(key, { type, values, input, output }) {
  if (key === 'foldGains') return [input.speakers.length, output.speakers.length];
  if (type === 'upmix') return [output.speakers.length, routeUpmix(input, output).columnNames.length];
  return [output.speakers.length, (key === 'weights' ? parseLayout(values.model) : input).speakers.length];
}

/** The values to try. Along a range, each must sound unlike the last; of the others, any one must sound unlike the rest. */
function trialsOf(key, param, stage) {
  switch (param.type) {
    case 'number':
      return [...(param.nullMeans === 'off' ? [null] : []), ...sweep(param)];
    case 'perSpeaker':
      return (key === 'polarity' ? [-1, 1] : sweep(param)).map((value) => ({ ...stage.values[key], 1: value }));
    case 'boolean':
      return [false, true];
    case 'choice':
      return Object.keys(param.choices);
    case 'layout':
      return [...new Set([stage.values[key], '1.0', 'Ls+Rs', '3.0', 'L+R+C+Lb+Rb', '7.1.4', '9.1.6'])];
    case 'text':
      return ['', key === 'routes' ? '1:2:-6dB' : param.example];
    case 'file':
      // A cue file fits one piece of audio only. The decoder's own tests try those.
      return param.kind === 'cues' ? [] : [stage.values[key], files[param.kind]];
    case 'matrix': {
      const [rows, columns] = matrixShape(key, stage);
      const random = seededRandom(1);
      const cell = (row, column) => (row === column ? 1 : 0.2 + 0.3 * random());
      const gains = Array.from({ length: rows }, (_, y) => Array.from({ length: columns }, (_, x) => cell(y, x)));
      return [stage.values[key], gains];
    }
  }
}

describe.for(STAGES)('$type', ({ type, params }) => {
  test.for(CONTEXTS[type] ?? [['2.0', type]])('from %s, in %s', async ([layoutName, ...texts]) => {
    if ('hrtf' in params) writeHrtfs();
    const layout = parseLayout(layoutName);
    const input = material(layout.speakers.length);
    const specs = specsOf(texts);
    // A small HRTF is many times quicker to prepare than the built-in one.
    const base = { ...specs.at(-1).params, ...('hrtf' in params && { hrtf: files.smallHead }) };
    const chainWith = (change) => specs.with(-1, { type, params: { ...base, ...change } });
    const stage = planChain(chainWith({}), layout).stages.at(-1);
    expect(stage.problem).toBeNull();
    const unused = unusedParamsOf(stage);
    const isSame = (a, b) => a.layout.name === b.layout.name && !(nullDb(a.channels, b.channels) > UNCHANGED_DB);
    const faults = Object.keys(unused).flatMap((key) => (key in params ? [] : [`${key} is no parameter`]));

    for (const [key, param] of Object.entries(params)) {
      const fitting = trialsOf(key, param, stage).filter((value) =>
        planChain(chainWith({ [key]: value }), layout).stages.every(({ problem }) => !problem),
      );
      const isRange = param.type === 'number' || param.type === 'perSpeaker';
      const trials = key in unused && isRange ? [fitting[0], fitting[fitting.length >> 1], fitting.at(-1)] : fitting;
      const same = [];
      let previous = null;
      for (const [at, value] of trials.entries()) {
        const result = await render(input, chainWith({ [key]: value }), { layout: layoutName, rate: RATE });
        if (previous && isSame(previous, result)) same.push(JSON.stringify([trials[at - 1], value]));
        else if (previous && !isRange && !(key in unused)) break;
        previous = result;
      }
      const changesNothing = trials.length > 1 && same.length === trials.length - 1;
      if (key in unused) {
        const how = hiddenReason(param, stage.values) ? 'hidden' : 'named as unused';
        if (trials.length > 1 && !changesNothing) faults.push(`${key} is ${how}, but changes the audio`);
      } else if (changesNothing) faults.push(`${key} changes nothing`);
      else if (isRange && same.length > 0) faults.push(`${key} changes nothing between ${same.join(', ')}`);
    }
    expect(faults.filter((fault) => type !== 'upmix' || !UPMIX_GAPS[layoutName]?.test(fault))).toEqual([]);
  });
});

describe('the warning', () => {
  const warningsOf = async (layout, stages) =>
    (
      await render(
        parseLayout(layout).speakers.map(() => new Float32Array(1)),
        stages,
        { layout, rate: RATE },
      )
    ).warnings;

  test.for([
    ['2.0', 'upmix:height=2', /^Stage upmix: height=2 has no effect, because 5\.1 adds no height/],
    ['5.1', 'downmix:heightDb=-6', /heightDb=-6 has no effect, because 5\.1 to 2\.0 folds no height/],
    ['2.0', 'mic-downmix:edgeDeg=30', /edgeDeg=30 has no effect, because there are no sectors/],
    ['2.0', 'room:room=none,sizeM=9', /sizeM=9 has no effect, because room is none/],
    ['2.0', 'speakers:distanceM=L:2', /distance of L alone has no effect/],
  ])('from %s, %s gives the reason', async ([layout, stage, message]) => {
    expect(await warningsOf(layout, stage)).toEqual([expect.stringMatching(message)]);
  });

  test('is not given for a default, nor for a bypassed stage', async () => {
    expect(await warningsOf('2.0', 'upmix:height=1')).toEqual([]);
    expect(await warningsOf('2.0', { type: 'upmix', params: { height: 2 }, bypass: true })).toEqual([]);
  });

  const INPUTS = [
    [/^television/, ['1.0', '2.0', '5.1']],
    [/^film-dialogue/, ['5.1', '7.1', '7.1.4']],
    [/^(film-7\.1\.4|headphones)/, ['2.0', '5.1', '7.1']],
    [/^mic-ambix/, ['quad']],
    [/^mono-/, ['1.0', '2.0']],
    [/./, ['2.0']],
  ];

  test.for(readdirSync(join(ROOT, 'assets/presets')))('is not given for the preset %s', async (file) => {
    const { chain } = JSON.parse(readFileSync(join(ROOT, 'assets/presets', file), 'utf8'));
    for (const layout of INPUTS.find(([name]) => name.test(file))[1]) {
      expect(await warningsOf(layout, chain), layout).toEqual([]);
    }
  });
});
