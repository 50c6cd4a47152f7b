/** Every file that the program saves. To change one, add a migration here and a frozen example to the tests. */
import { z } from 'zod';
import { pathSchema } from '../../api/schemas/common.ts';
import { type Preset, type Project, presetSchema, projectSchema, settingsSchema } from '../../api/schemas/project.ts';
import { type SpeakerSet, speakerSetSchema } from '../../api/schemas/studio.ts';
import type { DocumentFormat } from './document.ts';
import { settingsToVersion2 } from './settings-migrations.ts';

export const PROJECT_FORMAT: DocumentFormat<Project & { savedIn?: string }> = {
  noun: 'project',
  schema: projectSchema.extend({ savedIn: pathSchema.optional() }),
  // Version 2 only adds optional fields.
  migrations: [(body) => body],
};

export const PRESET_FORMAT: DocumentFormat<Preset> = { noun: 'preset', schema: presetSchema, migrations: [] };

export const SPEAKER_SET_FORMAT: DocumentFormat<SpeakerSet> = {
  noun: 'speaker-set',
  schema: speakerSetSchema,
  migrations: [],
};

/** A project with absolute paths, and the file that it belongs in. It follows the project's versions. */
export const RECOVERY_FORMAT: DocumentFormat<Project & { projectPath: string | null }> = {
  noun: 'recovery',
  schema: projectSchema.extend({ projectPath: pathSchema.nullable() }),
  migrations: PROJECT_FORMAT.migrations,
};

const windowPlaceSchema = z.strictObject({
  x: z.int(),
  y: z.int(),
  width: z.int().min(1),
  height: z.int().min(1),
  isMaximized: z.boolean(),
});
export type WindowPlace = z.infer<typeof windowPlaceSchema>;

const storedSettingsSchema = settingsSchema.extend({ window: windowPlaceSchema.nullable().default(null) });
export type StoredSettings = z.infer<typeof storedSettingsSchema>;

export const SETTINGS_FORMAT: DocumentFormat<StoredSettings> = {
  noun: 'settings',
  schema: storedSettingsSchema,
  migrations: [settingsToVersion2],
};
