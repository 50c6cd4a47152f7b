/** The files that a project or preset names, kept so that they are found again after a move. */

import { existsSync } from 'node:fs';
import { isAbsolute, join, relative, resolve, sep, win32 } from 'node:path';
import type { ChainItem } from '../../api/schemas/chain.ts';
import type { Project } from '../../api/schemas/project.ts';
import type { FileSource } from '../../api/schemas/sources.ts';
import { fileParamsOf } from '../../plan/processing.ts';

type PathMap = (path: string) => string;
const DEMO = 'demo';

function mapParamPaths(type: string, params: ChainItem['params'], map: PathMap): ChainItem['params'] {
  const fileParams = fileParamsOf(type);
  return Object.fromEntries(
    Object.entries(params).map(([key, value]) => [
      key,
      fileParams.includes(key) && typeof value === 'string' && value !== '' ? map(value) : value,
    ]),
  );
}

export function mapChainPaths(chain: readonly ChainItem[], map: PathMap): ChainItem[] {
  return chain.map((item) => ({ ...item, params: mapParamPaths(item.type, item.params, map) }));
}

function mapSourcePaths(source: FileSource, map: PathMap): FileSource {
  const { path, chain, otherSnapshot } = source;
  return {
    ...source,
    path: path === DEMO ? path : map(path),
    ...(chain && { chain: mapChainPaths(chain, map) }),
    ...(otherSnapshot && { otherSnapshot: mapChainPaths(otherSnapshot, map) }),
  };
}

export function mapProjectPaths(project: Project, map: PathMap): Project {
  const { sources, chain, otherSnapshot, monitor } = project;
  return {
    ...project,
    sources: sources.map((source) => (source.kind === 'file' ? mapSourcePaths(source, map) : source)),
    chain: mapChainPaths(chain, map),
    otherSnapshot: otherSnapshot && mapChainPaths(otherSnapshot, map),
    monitor: {
      ...monitor,
      binaural: mapParamPaths('binaural', monitor.binaural, map),
      eqFile: monitor.eqFile && map(monitor.eqFile),
    },
  };
}

/** Relative to `folder` and with forward slashes, so that it is valid on every system. Another drive stays absolute. */
export function toStoredPath(path: string, folder: string): string {
  const stored = relative(folder, resolve(path)).split(sep).join('/');
  return stored === DEMO ? `./${DEMO}` : stored;
}

/**
 * Looks where the file would be had it moved with the project, then where it was when the project was saved in
 * `savedIn`, then beside the project. A file that is in none of them gets the first of these paths.
 */
export function fromStoredPath(stored: string, folder: string, savedIn?: string): string {
  const movedAlong = resolve(folder, stored);
  const candidates = [
    movedAlong,
    resolve(folder, stored.replaceAll('\\', '/')),
    ...(savedIn && isAbsolute(savedIn) ? [resolve(savedIn, stored)] : []),
    join(folder, win32.basename(stored)),
  ];
  return candidates.find((candidate) => existsSync(candidate)) ?? movedAlong;
}
