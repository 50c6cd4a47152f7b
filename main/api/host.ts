import { resolve } from 'node:path';
import type { CommandArgs, FilePurpose, Hello } from './contract.ts';

/** What the desktop and the server each do in their own way. */
export interface Host {
  readonly kind: Hello['host'];
  /** Where to browse and to suggest saving, when nothing better is known. */
  readonly defaultFolder: string;
  /** The files that were named before the window was there to open them. Each is given once. */
  takeOpenPaths(): readonly string[];
  setDocument(document: CommandArgs<'app.setDocument'>): void;
  closeWindow(): void;
  chooseFiles(purpose: FilePurpose, multiple: boolean): Promise<string[]>;
  chooseSavePath(purpose: FilePurpose, suggestedPath: string): Promise<string | null>;
  /** Where the system guards its audio inputs: asks for them, and rejects with the fix if they are denied. */
  readonly askForInput?: () => Promise<void>;
  reveal(path: string): void;
}

/** A file named on a command line, as the window takes it. */
export function toOpenPath(argument: string): string {
  return argument === 'demo' ? argument : resolve(argument);
}
