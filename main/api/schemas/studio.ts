/** The studio belongs to the machine: its speaker sets, its headphones and their volumes. */
import { z } from 'zod';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { stageParamsSchema } from './chain.ts';
import { idSchema, nameSchema, pathSchema } from './common.ts';
import { trackerSchema } from './tracker.ts';

export const MAX_DEVICE_OUTPUTS = 256;
export const MAX_SETUPS = 200;

/** A row for each device output, a column for each monitor channel. */
export const routeSchema = z.array(z.array(z.number().min(-1).max(1)).max(MAX_CHANNELS)).max(MAX_DEVICE_OUTPUTS);
export const volumeSchema = z.number().min(-80).max(12);
export const ceilingSchema = z.number().min(-24).max(0).default(-1);
export const DEFAULT_VOLUME_DB = -12;

/** A subwoofer is known by the name LFE. Under another name it would be taken for a full-range speaker. */
export const speakerNameSchema = z
  .string()
  .regex(/^[A-Za-z][\w-]{0,15}$/, 'use a letter, then up to 15 letters, digits, _ or -')
  .overwrite((name) => name.replace(/^(?:lfe|sub|subwoofer|sw)(\d?)$/i, 'LFE$1'));

const roomSpeakerSchema = z.strictObject({
  name: speakerNameSchema,
  azimuthDeg: z.number().min(-360).max(360),
  elevationDeg: z.number().min(-90).max(90).default(0),
  /** Counts from 1. */
  output: z.int().min(1).max(MAX_DEVICE_OUTPUTS),
  trimDb: z.number().min(-24).max(12).default(0),
  /** `null` leaves the speaker out of the time alignment. */
  distanceM: z.number().min(0.05).max(50).nullable().default(null),
  delayMs: z.number().min(0).max(200).default(0),
  polarity: z.literal([1, -1]).default(1),
});
export type RoomSpeaker = z.infer<typeof roomSpeakerSchema>;

const speakerSetFields = z.strictObject({
  name: nameSchema,
  /** The device that it is wired to; `null` is the one in the audio settings. */
  deviceId: z.string().max(300).nullable().default(null),
  /** The bass management's crossover; `null` is off. */
  bassHz: z.number().min(40).max(250).nullable().default(null),
  /** For the programme's LFE channel alone, with or without a crossover. */
  lfeGainDb: z.number().min(-20).max(15).default(0),
  speakers: z.array(roomSpeakerSchema).min(1).max(MAX_CHANNELS),
  /** Replaces the speakers' `output`, for a patch that is not one output each. It has a column for each speaker. */
  route: routeSchema.nullable().default(null),
});
export type SpeakerSet = z.infer<typeof speakerSetFields>;

function checkPatch({ speakers, route }: SpeakerSet, context: z.RefinementCtx): void {
  for (const [index, speaker] of speakers.entries()) {
    for (const field of route ? (['name'] as const) : (['name', 'output'] as const)) {
      const first = speakers.findIndex((other) => other[field] === speaker[field]);
      const message = `${speaker[field]} is already the ${field} of speaker ${first + 1}`;
      if (first < index) context.addIssue({ code: 'custom', path: ['speakers', index, field], message });
    }
  }
  if (route?.some((row) => row.length !== speakers.length)) {
    const message = `each row needs ${speakers.length} gains, one for each speaker`;
    context.addIssue({ code: 'custom', path: ['route'], message });
  }
}

export const speakerSetSchema = speakerSetFields.superRefine(checkPatch);
const storedSpeakerSetSchema = speakerSetFields.extend({ id: idSchema }).superRefine(checkPatch);
export type StoredSpeakerSet = z.infer<typeof storedSpeakerSetSchema>;

/** From the left and right ear to the device's outputs. `null` is where stereo plays without a speaker set. */
export const headphoneRouteSchema = routeSchema
  .refine((route) => route.every((row) => row.length === 2), 'each row needs two gains, left and right')
  .nullable()
  .default(null);

export const headphoneProfileSchema = z.strictObject({
  id: idSchema,
  name: nameSchema,
  deviceId: speakerSetFields.shape.deviceId,
  route: headphoneRouteSchema,
  /** `null` until it is first set: the speakers' volume is used, so that the first switch makes no jump. */
  volumeDb: volumeSchema.nullable().default(null),
  /** Parameters of the `binaural` stage: the HRTF and the room. */
  binaural: stageParamsSchema.default({}),
  eqFile: pathSchema.default(''),
  /** Stored when another profile is chosen. The active profile's tracker is the settings' own `tracker`. */
  tracker: trackerSchema.prefault({}),
});
export type HeadphoneProfile = z.infer<typeof headphoneProfileSchema>;

export const studioSchema = z.strictObject({
  speakerSets: z.array(storedSpeakerSetSchema).max(MAX_SETUPS).default([]),
  /** Without a set, each layout plays on the device's usual outputs. */
  speakerSetId: idSchema.nullable().default(null),
  headphoneProfiles: z
    .array(headphoneProfileSchema)
    .min(1)
    .max(MAX_SETUPS)
    .prefault([{ id: 'headphones', name: 'Headphones' }]),
  /** `null` is the first. */
  headphoneProfileId: idSchema.nullable().default(null),
  listenOn: z.enum(['speakers', 'headphones']).default('speakers'),
  /** One for all speaker sets, whose trims match their levels. */
  speakerVolumeDb: volumeSchema.default(DEFAULT_VOLUME_DB),
  ceilingDbtp: ceilingSchema,
  matchLoudness: z.boolean().default(true),
});
export type Studio = z.infer<typeof studioSchema>;
