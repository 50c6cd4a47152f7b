import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readDocument } from '../../../../main/files/documents/document.ts';
import { SETTINGS_FORMAT } from '../../../../main/files/documents/formats.ts';
import { writeInto } from '../../../support/documents.ts';
import { tempFolder } from '../../../support/files.ts';

const ALL = { invertYaw: true, invertPitch: true, invertRoll: true };

test.for([
  [1, 'opentrack', { invertYaw: false }],
  [1, 'osc', { invertPitch: false }],
  [1, 'off', { invertYaw: false, invertPitch: false }],
  [2, 'opentrack', {}],
])(
  'version %i settings for %s lose only a switch that made up for a wrong sign',
  async ([version, protocol, cleared]) => {
    const saved = { format: 'periphon-settings', version, tracker: { protocol, ...ALL } };
    const path = writeInto(join(tempFolder(), 'settings.json'), JSON.stringify(saved));
    expect((await readDocument(path, SETTINGS_FORMAT)).tracker).toMatchObject({ protocol, ...ALL, ...cleared });
  },
);
