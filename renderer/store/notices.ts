/** Short messages along the bottom of the window. */
import { create } from 'zustand';
import { messageOf } from '../../dsp/core/errors.ts';
import type { CommandArgs, CommandName } from '../../main/api/contract.ts';
import { call, LinkError } from '../client/client.ts';

interface Notice {
  readonly text: string;
  /** A problem stays until it is dismissed. */
  readonly kind: 'info' | 'problem';
}

const INFO_SHOWN_MS = 4000;
const MOST_SHOWN = 4;

export const useNotices = create<{ notices: readonly Notice[] }>(() => ({ notices: [] }));

export function dismiss(notice: Notice): void {
  useNotices.setState(({ notices }) => ({ notices: notices.filter((other) => other !== notice) }));
}

export function notify(text: string, kind: Notice['kind'] = 'info'): void {
  const notice = { text, kind };
  useNotices.setState(({ notices }) => ({
    notices: [...notices.filter((other) => other.text !== text), notice].slice(-MOST_SHOWN),
  }));
  if (kind === 'info') setTimeout(() => dismiss(notice), INFO_SHOWN_MS);
}

export function reportError(error: unknown): void {
  if (!(error instanceof LinkError)) notify(messageOf(error), 'problem');
}

/** Sends a command whose answer is not needed, and shows its error if it fails. */
export function tell<Name extends CommandName>(command: Name, args: CommandArgs<Name>): void {
  call(command, args).catch(reportError);
}
