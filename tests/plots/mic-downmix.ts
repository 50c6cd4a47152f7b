import { usualLayout } from '../../dsp/core/layout-text.ts';
import { renderBuffers } from '../../dsp/core/render-buffers.ts';
import { parseStage } from '../../dsp/core/stage-text.ts';
import { levelDb } from '../support/measure.ts';
import { diffuseField, planeWave, together, xyPair } from '../support/microphones.ts';
import { pinkNoise, RATE } from '../support/signals.ts';
import { type Axis, type Panel, type Series, writeChart } from './chart.ts';

const SECONDS = 1;
const source = pinkNoise(1, SECONDS);
/** 20 dB below the source. */
const room = diffuseField(2, SECONDS, 0.01);
const LEVEL: Axis = { label: 'dB against the source', ticks: [-50, -40, -30, -20, -10, 0, 5] };
const AZIMUTH: Axis = {
  label: 'azimuth of the source, degrees to the left',
  ticks: [-180, -120, -60, 0, 60, 120, 180],
};

type Recorder = (scene: Float32Array[]) => Float32Array[];

async function run(input: Float32Array[], stages: string[]): Promise<Float32Array[]> {
  const setup = { sampleRate: RATE, layout: usualLayout(input.length) };
  return (await renderBuffers(input, stages.map(parseStage), setup)).channels;
}

/** The level in each named channel as the source goes around. */
async function sweep(record: Recorder, stages: string[], names: Record<string, number>): Promise<Series[]> {
  const levels: [number, number[]][] = [];
  for (let azimuthDeg = -180; azimuthDeg <= 180; azimuthDeg += 5) {
    const channels = await run(record(together(planeWave(source, azimuthDeg), room)), stages);
    levels.push([azimuthDeg, channels.map((channel) => levelDb(channel) - levelDb(source))]);
  }
  return Object.entries(names).map(([label, channel]) => ({
    label,
    points: levels.map(([azimuthDeg, level]) => [azimuthDeg, level[channel]]),
    dashed: stages.length === 0,
  }));
}

async function separation(): Promise<Panel> {
  const series: Series[] = [];
  for (const [label, stages] of Object.entries({ microphones: [], downmix: ['mic-downmix'] })) {
    const points: [number, number][] = [];
    for (let ratioDb = -10; ratioDb <= 30; ratioDb += 2) {
      const scene = together(planeWave(source, 30), diffuseField(2, SECONDS, 0.1 * 10 ** (-ratioDb / 20)));
      const [left, right] = await run(xyPair(scene), stages);
      points.push([ratioDb, levelDb(left) - levelDb(right)]);
    }
    series.push({ label, points, dashed: stages.length === 0 });
  }
  return {
    title: 'Cardioids at 90°: a source at 30° in a room',
    x: { label: 'direct over diffuse sound, dB', ticks: [-10, 0, 10, 20, 30] },
    y: { label: 'left over right, dB', ticks: [0, 10, 20, 30, 40, 50, 60] },
    series,
  };
}

const around = (title: string, ...series: Series[][]): Panel => ({
  title,
  x: AZIMUTH,
  y: LEVEL,
  series: series.flat(),
});

writeChart('mic-downmix', [
  around(
    'Cardioids at 90° to stereo',
    await sweep(xyPair, ['mic-downmix'], { L: 0, R: 1 }),
    await sweep(xyPair, [], { 'left microphone': 0, 'right microphone': 1 }),
  ),
  await separation(),
  around(
    'Cardioids at 90°, decoded to 5.1',
    await sweep(xyPair, ['mic-downmix', 'cue-decode'], { L: 0, R: 1, C: 2, Ls: 4, Rs: 5 }),
  ),
  around(
    'AmbiX to three sectors',
    await sweep((scene) => scene, ['mic-downmix:array=ambix,sectors=0:40/100:60/-120:90'], {
      '0:40': 0,
      '100:60': 1,
      '-120:90': 2,
    }),
  ),
]);
