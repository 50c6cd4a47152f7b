import { PeriphonError } from '../../core/errors.ts';
import type { MeasuredHrtf } from '../../core/measured-hrtf.ts';
import type { StageFiles } from '../../core/stage.ts';
import type { Hrtf } from './hrtf.ts';
import { type HrtfOptions, prepareHrtf } from './prepare.ts';

async function readMeasured(files: StageFiles, path: string): Promise<MeasuredHrtf> {
  if (path === '') return (await import('./kemar.ts')).builtInKemar();
  if (files.readHead) return files.readHead(path);
  throw new PeriphonError(`"${path}" cannot be read, because the chain's "files" have no "readHead".`);
}

/** The HRTF in a SOFA or HeSuVi file, or for `''` the default one. `hrirsAt` gives its impulse responses. */
export async function loadHrtf(files: StageFiles, path: string, options: HrtfOptions): Promise<Hrtf> {
  return prepareHrtf(await readMeasured(files, path), options);
}
