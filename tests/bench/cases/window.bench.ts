/** The window's script time and React's work while 16 channels play, and its work while stopped. */
import { has } from '../../support/parts.ts';
import { openWindow } from '../../support/window.ts';

const FRAMES = 150;
const STOPPED_MS = 2000;

/**
 * Runs in the page before its scripts. React reports each render to the developer tools' hook. What a meter frame
 * asks to draw is drawn at once: a busy machine would skip pictures, and the figure would depend on its load.
 */
const COUNTERS = `
  window.counts = { renders: 0, frames: 0, draws: 0, dropouts: 0 };
  window.__REACT_DEVTOOLS_GLOBAL_HOOK__ = { supportsFiber: true, inject: () => 1, onCommitFiberRoot: () => counts.renders++ };
  const waiting = [];
  const drawWaiting = () => waiting.splice(0).forEach((draw) => (counts.draws++, draw(performance.now())));
  const askForFrame = requestAnimationFrame;
  window.requestAnimationFrame = (draw) => (waiting.push(draw), askForFrame(drawWaiting));
  window.WebSocket = class extends WebSocket {
    addEventListener(type, listener) {
      super.addEventListener(type, (event) => {
        listener(event);
        if (event.data?.startsWith('{"event":"meters"')) counts.frames++, drawWaiting();
        else if (event.data?.startsWith('{"event":"status"')) counts.dropouts = JSON.parse(event.data).data.dropouts;
      });
    }
  };
  window.afterFrames = (count) => new Promise((resolve) => {
    const end = counts.frames + count;
    const timer = setInterval(() => counts.frames >= end && (clearInterval(timer), resolve()), 100);
  });
`;

export default async function run() {
  if (!has('browser')) return [{ job: 'The window', measured: 'skipped: no Chromium' }];
  const { page, close } = await openWindow('browser', { scale: 2 });
  try {
    await page.addInitScript(COUNTERS);
    await page.reload();
    const role = (kind, name) => page.getByRole(kind, { name, exact: true });
    const session = await page.context().newCDPSession(page);
    await session.send('Performance.enable', { timeDomain: 'threadTicks' });
    const sample = async () => {
      const { metrics } = await session.send('Performance.getMetrics');
      const scriptMs = 1000 * metrics.find(({ name }) => name === 'ScriptDuration').value;
      return { scriptMs, ...(await page.evaluate('counts')) };
    };
    const during = async (wait) => {
      const before = await sample();
      await wait();
      return Object.fromEntries(Object.entries(await sample()).map(([key, value]) => [key, value - before[key]]));
    };

    await role('combobox', 'Speaker layout').selectOption('9.1.6');
    await role('button', 'Speaker Rtm').waitFor();
    if ((await sample()).renders === 0) throw new Error("React's renders are not being counted.");
    await role('button', 'Play').click();
    // The figures are those of steady playback: its first seconds may bring a render of their own.
    await page.evaluate(`afterFrames(${FRAMES})`);
    const views = {
      Analysis: () => role('tab', 'Analysis').click(),
      "the upmix's own view": () => role('radio', 'Upmix').check(),
      'the live blend': async () => {
        await role('tab', 'Matrix').click();
        await role('combobox', 'Matrix to edit').selectOption({ label: 'Steady ambience' });
      },
      Speakers: () => role('tab', 'Speakers').click(),
    };
    const rows = [];
    for (const [name, show] of Object.entries(views)) {
      await show();
      await page.mouse.move(0, 0);
      // A dropout just before the count starts may be rendered just after.
      const warmUp = await during(() => page.evaluate('afterFrames(90)'));
      const { scriptMs, draws, frames, renders, dropouts } = await during(() =>
        page.evaluate(`afterFrames(${FRAMES})`),
      );
      if (draws < frames) throw new Error(`Only ${draws} of ${frames} frames were drawn.`);
      const frameMs = scriptMs / frames;
      rows.push({
        job: `The window, 16 channels: ${name}`,
        measured: `${frameMs.toFixed(2)} ms of script a frame, React renders in ${frames} frames: ${renders}`,
        floor: '4 ms, and no render but for a dropout',
        // The status bar renders to count a dropout.
        holds: frameMs < 4 && renders <= warmUp.dropouts + dropouts,
      });
    }

    await role('button', 'Pause').click();
    await role('img', 'stopped').waitFor();
    await page.mouse.move(0, 0);
    await page.waitForTimeout(STOPPED_MS);
    const { scriptMs, draws } = await during(() => page.waitForTimeout(STOPPED_MS));
    const measured = `${draws} pictures and ${scriptMs.toFixed(1)} ms of script in ${STOPPED_MS / 1000} s`;
    return [...rows, { job: 'The window, stopped', measured, floor: 'no picture', holds: draws === 0 }];
  } finally {
    await close();
  }
}
