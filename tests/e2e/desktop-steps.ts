/** What a user does in the desktop app, for the tests that run it from the checkout and packaged. */
import { basename } from 'node:path';
import { expect } from 'vitest';
import { levelDb } from '../support/measure.ts';

export const PATIENCE = { timeout: 30_000 };

export const button = ({ page }, name) => page.getByRole('button', { name, exact: true });
export const control = ({ page }, name) =>
  page.getByRole('region', { name: 'Chain' }).getByRole('spinbutton', { name, exact: true });
export const sourceShown = ({ page }, name) =>
  page.getByRole('region', { name: 'Sources' }).getByText(name).first().waitFor();

export async function setControl(window, name, value) {
  await control(window, name).fill(String(value));
  await control(window, name).press('Enter');
}

export async function exportTo(window, path) {
  await window.clickMenu('Export…');
  await window.answerDialog(path);
  await button(window, 'Browse…').click();
  await expect.poll(() => window.page.getByRole('textbox', { name: 'Destination' }).inputValue(), PATIENCE).toBe(path);
  await button(window, 'Start export').click();
  const job = window.page
    .getByRole('region', { name: 'Queue' })
    .getByRole('listitem')
    .filter({ hasText: basename(path) });
  await job.getByText(/^(Done|Failed)/).waitFor();
  expect(await job.innerText()).toContain('Done');
  await window.page.keyboard.press('Escape');
}

/** The card's outputs, from 0, that carry sound during the next fifth of a second. */
export async function soundingOutputs(recording) {
  const levels = (await recording.next(0.2)).map(levelDb);
  return levels.flatMap((level, output) => (level > Math.max(-70, Math.max(...levels) - 35) ? [output] : []));
}
