import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readPlayRequest } from '../../../main/cli/play-request.ts';
import { NULL_DEVICE } from '../../../main/engine/devices/null-device.ts';
import { tempHome, writeInto } from '../../support/documents.ts';

test.for([
  [{ headphones: true }, -30],
  [{ headphoneProfile: 'Quiet' }, -30],
  [{ headphoneProfile: 'Quiet', volume: '-6' }, -6],
  [{ headphoneProfile: 'Unset' }, 0],
  [{}, 0],
])("play takes a profile's own volume and the studio's ceiling: %j", async ([flags, volumeDb]) => {
  const headphoneProfiles = [
    { id: 'a', name: 'Quiet', volumeDb: -30 },
    { id: 'b', name: 'Unset' },
  ];
  const settings = { format: 'periphon-settings', version: 2, studio: { headphoneProfiles, ceilingDbtp: -9 } };
  writeInto(join(tempHome(), 'settings.json'), JSON.stringify(settings));
  const { playback, studio } = await readPlayRequest('demo', flags);
  expect({ ...playback.monitor, ...studio.monitorOn(NULL_DEVICE) }).toMatchObject({ volumeDb, ceilingDbtp: -9 });
});
