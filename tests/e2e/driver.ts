/** Works the window as a user does, by roles and names, on either host. */
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { basename } from 'node:path';
import { openWindow } from '../support/window.ts';

export async function openApp(host, options = {}) {
  const window = await openWindow(host, options);
  const { page } = window;
  const role = (kind, name, within = page) => within.getByRole(kind, { name, exact: typeof name === 'string' });
  const region = (name) => role('region', name);
  const click = (name, within = page) => role('button', name, within).click();
  await region('Transport').waitFor();

  const type = async (field, text) => {
    await field.fill(text);
    await field.press('Enter');
  };
  const menu = async (button, item) => {
    await click(button);
    await page
      .getByRole('menuitem')
      .filter({ has: page.getByText(item, { exact: true }) })
      .click();
  };
  /** Runs `act`, which asks for a file, and gives it `path`. */
  const withFile = async (path, act) => {
    if (host === 'desktop') await window.answerDialog(path);
    await act();
    if (host === 'browser') await type(role('textbox', 'Name'), path);
  };
  const openAudio = async (path) => {
    await withFile(path, () => click('Open audio'));
    await region('Timeline').getByText(basename(path)).waitFor();
  };
  const play = async () => {
    await click('Play');
    await role('button', 'Pause').waitFor();
  };

  const exportDialog = role('dialog', 'Export');
  /** Exports as float, so that the result can be compared exactly. `choose` may set other options first. */
  const exportTo = async (path, choose = async () => {}) => {
    await click('Export');
    await role('radio', 'Float').check();
    await choose();
    await type(role('textbox', 'Destination'), path);
    await click('Start export');
    await region('Queue')
      .getByRole('listitem')
      .filter({ hasText: basename(path) })
      .getByText(/^Done/)
      .waitFor();
    await click('Close', exportDialog);
    return path;
  };

  const drag = async (target, from, to) => {
    const { x, y, width, height } = await target.boundingBox();
    await page.mouse.move(x + from[0] * width, y + from[1] * height);
    await page.mouse.down();
    await page.mouse.move(x + to[0] * width, y + to[1] * height, { steps: 6 });
    await page.mouse.up();
  };

  const addStage = (label) => menu('Add a stage', label);
  const stage = (label) => role('listitem', label, region('Chain'));
  return { ...window, role, region, click, type, menu, withFile, openAudio, play, exportTo, drag, addStage, stage };
}

/** What axe-core finds serious or critical in the page, or a part of it, as it is now. */
export async function seriousFindings(page, selector = 'html') {
  if (!(await page.evaluate('"axe" in window'))) {
    await page.evaluate(readFileSync(createRequire(import.meta.url).resolve('axe-core/axe.min.js'), 'utf8'));
  }
  // Preloading would fetch the style sheets again, which the content security policy refuses.
  const { violations } = await page.evaluate(`axe.run('${selector}', { preload: false, resultTypes: ['violations'] })`);
  return violations
    .filter(({ impact }) => impact === 'serious' || impact === 'critical')
    .flatMap(({ id, nodes }) => nodes.map(({ target, failureSummary }) => `${id}: ${target} ${failureSummary}`));
}
