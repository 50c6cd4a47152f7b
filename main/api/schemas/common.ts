import { z } from 'zod';

// The window's content security policy forbids the code generation that zod would otherwise try.
z.config({ jitless: true });

export const pathSchema = z.string().max(4096);
export const idSchema = z.string().min(1).max(64);
export const nameSchema = z.string().min(1).max(200);
export const layoutTextSchema = z.string().max(2000);

/** A stretch of a source, in seconds. */
export const regionSchema = z
  .strictObject({ startS: z.number().min(0), endS: z.number().min(0) })
  .refine((region) => region.endS > region.startS, 'the region ends before it starts');
export type Region = z.infer<typeof regionSchema>;
