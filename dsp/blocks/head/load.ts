import { PeriphonError } from '../../core/errors.ts';
import type { MeasuredHead } from '../../core/measured-head.ts';
import type { StageFiles } from '../../core/stage.ts';
import type { Head } from './head.ts';
import { type HeadOptions, prepareHead } from './prepare.ts';

async function readMeasured(files: StageFiles, path: string): Promise<MeasuredHead> {
  if (path === '') return (await import('./default-head.ts')).defaultHead();
  if (files.readHead) return files.readHead(path);
  throw new PeriphonError(`"${path}" cannot be read, because the chain's "files" have no "readHead".`);
}

/** The head in a SOFA or HeSuVi file, or for `''` the default one. `headResponses` gives its impulse responses. */
export async function loadHead(files: StageFiles, path: string, options: HeadOptions): Promise<Head> {
  return prepareHead(await readMeasured(files, path), options);
}
