import { resolve } from 'node:path';
import { UsageError } from '../../../dsp/core/errors.ts';
import { scanWaveform } from '../../export/scan.ts';
import type { ObjectPaths } from '../../files/adm/object-paths.ts';
import { describeInputs } from '../../files/audio/expand.ts';
import { openAudio } from '../../files/audio/open.ts';
import { statusOf } from '../../files/io/output-file.ts';
import { readMarkers } from '../../files/tags/read-tags.ts';
import type { ObjectPath } from '../schemas/objects.ts';
import type { FileSource, SourceInfo } from '../schemas/sources.ts';
import type { Context, Handlers } from './context.ts';
import { noteRecent } from './recents.ts';

/** The window reads a source many times over, and a pipe might never answer. */
function refusePipe(path: string): void {
  const status = path === 'demo' ? undefined : statusOf(path);
  if (path === '-' || (status && !status.isFile() && !status.isDirectory())) {
    throw new UsageError(`"${path}" is a pipe or a device, which the window cannot open; save it as a file first.`);
  }
}

async function inspect(source: FileSource): Promise<SourceInfo> {
  refusePipe(source.path);
  const audio = await openAudio(source.path, source);
  const { info } = audio;
  await audio.close();
  return { ...info, markers: await readMarkers(info) };
}

/** A set of mono files is held by the one that the user chose, since that is the one to open alone. */
async function expand(paths: readonly string[]): Promise<string[]> {
  const chosen = new Set(paths.map((path) => resolve(path)));
  const inputs = await describeInputs(paths, () => false);
  return inputs.map(({ path, files }) => files.find((file) => chosen.has(resolve(file))) ?? path);
}

export function sourceHandlers(context: Context): Handlers<'sources'> {
  const { emit, closing } = context;
  let scan: { cancel(): void } | undefined;
  let objects: ObjectPaths | undefined;
  closing.addEventListener('abort', () => scan?.cancel());
  return {
    'sources.expand': async ({ paths }): Promise<string[]> => {
      paths.forEach(refusePipe);
      const expanded = await expand(paths);
      noteRecent(
        context,
        'recentAudio',
        paths.filter((path) => path !== 'demo' && statusOf(path)),
      );
      return expanded;
    },
    'sources.inspect': ({ source }) => inspect(source),
    'sources.objects': async ({ source, stretch }): Promise<ObjectPath[]> => {
      refusePipe(source.path);
      objects ??= new (await import('../../files/adm/object-paths.ts')).ObjectPaths();
      return objects.read(source.path, source, stretch);
    },
    'sources.scan': ({ source }): void => {
      scan?.cancel();
      refusePipe(source.path);
      scan = scanWaveform(
        source,
        (chunk) => emit('waveform', chunk),
        (message) => emit('scanFailed', { sourceId: source.id, message }),
      );
    },
  };
}
