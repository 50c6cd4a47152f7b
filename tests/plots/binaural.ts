import { parseLayout } from '../../dsp/core/layout-text.ts';
import { renderBuffers } from '../../dsp/core/render-buffers.ts';
import { parseStage } from '../../dsp/core/stage-text.ts';
import { clickOn, decayCurveDb, earDifferences } from '../support/heads.ts';
import { bandEnergy, db, spectrum } from '../support/measure.ts';
import { stream } from '../support/render.ts';
import { between, RATE, sine } from '../support/signals.ts';
import { type Panel, type Series, writeChart } from './chart.ts';

const steps = (count: number): number[] => Array.from({ length: count + 1 }, (_, step) => step / count);

async function click(layout: string, keys: string, seconds = 0.02): Promise<Float32Array[]> {
  const setup = { sampleRate: RATE, layout: parseLayout(layout) };
  return (await renderBuffers(clickOn(0, 1, seconds), [parseStage(`binaural:${keys}`)], setup)).channels;
}

async function timeDifference(): Promise<Panel> {
  const azimuthsDeg = steps(50).map((step) => 360 * step - 180);
  const series = [0, 45].map(async (elevationDeg): Promise<Series> => {
    const pairs = await Promise.all(
      azimuthsDeg.map((azimuthDeg) => click(`S@${azimuthDeg}/${elevationDeg}`, 'room=none')),
    );
    return {
      label: `${elevationDeg}° up`,
      points: pairs.map((pair, at) => [azimuthsDeg[at], earDifferences(pair).timeUs]),
    };
  });
  return {
    title: 'Time difference between the ears',
    x: { label: 'azimuth, degrees', ticks: [-180, -90, 0, 90, 180] },
    y: { label: 'µs', ticks: [-800, -400, 0, 400, 800] },
    series: await Promise.all(series),
  };
}

async function leftSpeaker(): Promise<Panel> {
  const flat = spectrum(Float32Array.of(1), { minSize: 32768 });
  const series = ['diffuse', 'none'].map(async (eq) =>
    (await click('L', `room=none,eq=${eq}`)).map((ear, side): Series => {
      const bins = spectrum(ear, { minSize: 32768 });
      const levelDb = (hz: number): number =>
        db(bandEnergy(bins, hz / 1.06, hz * 1.06) / bandEnergy(flat, hz / 1.06, hz * 1.06));
      const points = steps(200).map((step) => [40 * 400 ** step, levelDb(40 * 400 ** step)] as const);
      return { label: `${side ? 'right' : 'left'}, ${eq}`, points, dashed: eq === 'none' };
    }),
  );
  return {
    title: 'The left speaker at each ear, by eq',
    x: { label: 'Hz', ticks: [40, 100, 300, 1000, 3000, 16000], log: true },
    y: { label: 'dB', ticks: [-40, -30, -20, -10, 0, 10] },
    series: (await Promise.all(series)).flat(),
  };
}

async function decays(): Promise<Panel> {
  const series = ['studio', 'living', 'cinema', 'hall'].map(async (room): Promise<Series> => {
    const curve = decayCurveDb(await click('L', `room=${room}`, 2.5), 200, 800);
    return { label: room, points: steps(400).map((step) => [2 * step, curve[Math.round(2 * step * RATE)]]) };
  });
  return {
    title: 'Decay at 200 to 800 Hz',
    x: { label: 'seconds', ticks: [0, 0.5, 1, 1.5, 2] },
    y: { label: 'dB', ticks: [-60, -45, -30, -15, 0] },
    series: await Promise.all(series),
  };
}

async function turning(): Promise<Panel> {
  const at = (frame: number): object[] => [
    { type: 'binaural', params: { room: 'none', yawDeg: (((180 * frame) / RATE) % 360) - 180 } },
  ];
  const series = [1000, 8000].map(async (hz): Promise<Series> => {
    const [left] = await stream([sine(hz, 2.2)], at(0), {
      blockFrames: [960],
      beforeBlock: (chain, frame) => chain.update(at(frame)),
    });
    const bins = spectrum(between(left, 0.2), { windowed: true });
    const levelDb = (offsetHz: number): number =>
      db(bandEnergy(bins, hz + offsetHz - 5, hz + offsetHz + 5) / bandEnergy(bins, 0, RATE));
    return {
      label: `${hz / 1000} kHz`,
      points: steps(160).map((step) => [1600 * step - 800, levelDb(1600 * step - 800)]),
    };
  });
  return {
    title: 'A tone under a head turning at 180°/s',
    x: { label: 'Hz from the tone', ticks: [-800, -400, -200, 0, 200, 400, 800] },
    y: { label: 'dB in 10 Hz', ticks: [-150, -100, -50, 0] },
    series: await Promise.all(series),
  };
}

writeChart('binaural', [await timeDifference(), await leftSpeaker(), await decays(), await turning()]);
