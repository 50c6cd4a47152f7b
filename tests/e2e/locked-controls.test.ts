/** Controls that cannot change the sound are locked, and say why. */
import { expect, test } from 'vitest';
import { need } from '../support/parts.ts';
import { openApp, seriousFindings } from './driver.ts';

test('an unused control is locked with its reason, and can be reset', async (context) => {
  need(context, 'browser');
  const app = await openApp('browser');
  const { page, role } = app;
  const upmix = app.stage('Upmix');
  const layout = role('combobox', 'Layout', upmix);
  const height = role('spinbutton', 'Height', upmix);
  await layout.selectOption('7.1.4');
  await app.type(height, '150');
  await layout.selectOption('5.1');
  const lock = role('group', /^Height has no effect, because 5\.1 adds no height/, upmix);
  await lock.waitFor();
  expect(await height.isDisabled()).toBe(true);
  await role('slider', 'Height', upmix).press('ArrowDown');
  expect(await height.inputValue()).toBe('150 %');
  await lock.locator('..').hover();
  await role('tooltip', /adds no height/).waitFor();
  expect(await seriousFindings(page)).toEqual([]);
  await app.click('Reset Height');
  await expect.poll(() => height.inputValue()).toBe('100 %');
  await layout.selectOption('7.1.4');
  await expect.poll(() => height.isDisabled()).toBe(false);
  expect(app.errors).toEqual([]);
});

test("the rows that an exact fold-down sets are locked in the upmix's matrices", async (context) => {
  need(context, 'browser');
  const { page, role } = await openApp('browser');
  await role('tab', 'Matrix').click();
  await role('combobox', 'Matrix to edit').selectOption({ label: 'Steady ambience' });
  await page.getByText(/L, R locked: an exact fold-down/).waitFor();
  const cellOf = (speaker) => page.locator(`td[aria-label*=" to ${speaker}:"]`).first();
  const before = await cellOf('L').getAttribute('aria-label');
  for (const key of ['Delete', '5', 'Enter']) await cellOf('L').press(key);
  expect(await cellOf('L').getAttribute('aria-label')).toBe(before);
  expect(await role('button', 'Reset').isDisabled()).toBe(true);
  await cellOf('Ls').press('Delete');
  await expect.poll(() => role('button', 'Reset').isDisabled()).toBe(false);
});
