import { expect, test } from 'vitest';
import { COUNTS_DROPOUTS, startCard } from '../support/card.ts';
import { wireOutputToInput } from '../support/latency.ts';
import { need } from '../support/parts.ts';
import { openApp } from './driver.ts';

test('a live input on one device is heard within 70 ms, as the status bar says', COUNTS_DROPOUTS, async (context) => {
  need(context, 'browser', 'card');
  const card = await startCard();
  const measureDelayMs = wireOutputToInput(card);
  const app = await openApp('browser', { env: card.env });
  await app.menu('Upmix menu', 'Remove');
  await app.menu('Add a source', 'Live input');
  await app.play();
  const delayMs = await measureDelayMs();
  const shown = await app.page.getByText(/\d+ ms\W+load/).textContent();
  expect(delayMs).toBeLessThanOrEqual(70);
  expect(Math.abs(Number(/(\d+) ms/.exec(shown)[1]) - delayMs)).toBeLessThan(11);
  expect(app.errors).toEqual([]);
});
