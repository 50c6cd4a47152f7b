import type { StartWriter } from '../../audio/writer.ts';
import { startPcmWriter } from '../shared/pcm-writer.ts';
import { wavHeader } from './header.ts';

export const startWriter: StartWriter = async (file, setup) => {
  const adm = setup.metadata?.adm;
  if (adm) return (await import('../../adm/writer.ts')).startAdmCopy(file, setup, adm);
  return startPcmWriter(file, setup, { header: wavHeader });
};
