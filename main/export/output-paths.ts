/** Which files a job writes and which it replaces, checked before any work so that nothing is lost. */
import { dirname, join, resolve } from 'node:path';
import { PeriphonError, UsageError } from '../../dsp/core/errors.ts';
import { channelNames, type Layout } from '../../dsp/core/layouts.ts';
import { findSiblings } from '../files/audio/mono-set.ts';
import { openDecoder } from '../files/audio/open-decoder.ts';
import { fileError } from '../files/io/file-errors.ts';
import { inodeOf, isStream, OutputExistsError, statusOf } from '../files/io/output-file.ts';
import type { RenderJob } from './job.ts';
import { labelledPath } from './jobs.ts';

export interface OutputPaths {
  /** One file, or with `split` one for each speaker. */
  readonly audio: readonly string[];
  /** The audio, then the cues and the report. */
  readonly all: readonly string[];
  /** The other channels of an earlier multi-mono set under this name. A set is replaced as a whole. */
  readonly superseded: readonly string[];
  readonly warnings: readonly string[];
}

async function isMono(path: string): Promise<boolean> {
  const decoder = isStream(path) ? null : await openDecoder(path).catch(() => null);
  await decoder?.close();
  return decoder?.header.channels === 1;
}

export async function findOutputPaths(job: RenderJob, layout: Layout): Promise<OutputPaths> {
  const { output, options, sidePaths } = job;
  const audio = options.split ? channelNames(layout).map((name) => labelledPath(output, name)) : [output];
  const all = [...audio, ...Object.values(sidePaths)];
  // By inode, since the disk may ignore case.
  const written = all.map((path) => inodeOf(path, 1));
  const superseded: string[] = [];
  const warnings: string[] = [];
  for (const { name, speaker } of options.split ? await findSiblings(labelledPath(output, 'L')) : []) {
    const path = join(dirname(output), name);
    if (written.includes(inodeOf(path, 1)) && inodeOf(path, 1) !== null) continue;
    // Only a file that an export of ours could have made is removed.
    if (resolve(path) === resolve(labelledPath(output, speaker)) && (await isMono(path))) superseded.push(path);
    else
      warnings.push(
        `"${path}" is not from this export, but is named like one of its channels; move it, or the set will not reopen as it was written.`,
      );
  }
  if (superseded.length > 0) {
    warnings.push(
      `The earlier set had more channels, and these were removed with it: ${superseded.map((path) => `"${path}"`).join(', ')}.`,
    );
  }
  return { audio, all, superseded, warnings };
}

/** Refuses what would lose data. Returns whether a resumed job's files are all there already. */
export function checkOutputPaths(job: RenderJob, { all, superseded }: OutputPaths): boolean {
  const paths = [...all, ...superseded];
  const inodes = paths.map((path) => inodeOf(path, 1));
  const identities = paths.map((path, index) => inodes[index] ?? resolve(path));
  for (const [index, path] of paths.entries()) {
    if (job.inputInodes.includes(inodes[index] ?? '')) {
      throw new PeriphonError(`"${path}" is an input, which is never overwritten; choose another output.`);
    }
    if (index < all.length && identities.indexOf(identities[index]) < index) {
      throw new UsageError(`Two of the export's files would both be "${path}"; give each its own name.`);
    }
    if (path !== '-' && statusOf(path)?.isDirectory()) throw fileError('write', path, { code: 'EISDIR' });
  }
  const existing = paths.filter((path, index) => path !== '-' && inodes[index] !== null);
  if (job.options.resume && superseded.length === 0 && existing.length === paths.length) return true;
  if (existing.length > 0 && !job.options.force) throw new OutputExistsError(existing[0]);
  return false;
}
