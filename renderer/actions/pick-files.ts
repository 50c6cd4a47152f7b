/** The system's dialogs on the desktop, and the window's own file browser when it is served. */
import type { FilePurpose } from '../../main/api/contract.ts';
import { call } from '../client/client.ts';
import { useApp } from '../store/app.ts';
import { askFiles } from '../store/questions.ts';

const isDesktop = (): boolean => useApp.getState().host === 'desktop';

/** Empty when the user cancels. */
export async function pickToOpen(purpose: FilePurpose, multiple = false): Promise<string[]> {
  const paths = isDesktop()
    ? await call('dialog.open', { purpose, multiple })
    : await askFiles({ purpose, multiple, suggestedPath: null });
  return paths ?? [];
}

export async function pickToSave(purpose: FilePurpose, suggestedPath: string): Promise<string | null> {
  if (isDesktop()) return call('dialog.save', { purpose, suggestedPath });
  return (await askFiles({ purpose, multiple: false, suggestedPath }))?.[0] ?? null;
}
