import { AUDIO_EXTENSIONS } from '../files/formats/index.ts';
import { type FilePurpose, PROJECT_EXTENSION } from './contract.ts';

/** What a dialog or a folder listing shows for each purpose. */
export const FILE_TYPES: Readonly<Record<FilePurpose, { name: string; extensions: readonly string[] }>> = {
  audio: { name: 'Audio', extensions: AUDIO_EXTENSIONS },
  project: { name: 'Periphon projects', extensions: [PROJECT_EXTENSION, 'json'] },
  head: { name: 'HRTFs (SOFA, HeSuVi)', extensions: ['sofa', 'wav'] },
  eq: { name: 'Equaliser settings', extensions: ['txt', 'csv'] },
  cues: { name: 'Surround cues', extensions: ['cues'] },
  speakerSet: { name: 'Speaker sets', extensions: ['json'] },
  folder: { name: 'Folders', extensions: [] },
};
