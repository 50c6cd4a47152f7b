import { type FilePurpose, PROJECT_EXTENSION } from './contract.ts';

/** What a dialog or a folder listing shows for each purpose. */
export const FILE_TYPES: Readonly<Record<FilePurpose, { name: string; extensions: readonly string[] }>> = {
  audio: { name: 'Audio', extensions: ['wav', 'flac', 'aif', 'aiff', 'mp3', 'ogg', 'opus', 'm4a'] },
  project: { name: 'Periphon projects', extensions: [PROJECT_EXTENSION, 'json'] },
  head: { name: 'Heads (SOFA, HeSuVi)', extensions: ['sofa', 'wav'] },
  eq: { name: 'Equaliser settings', extensions: ['txt', 'csv'] },
  cues: { name: 'Surround cues', extensions: ['cues'] },
  folder: { name: 'Folders', extensions: [] },
};
