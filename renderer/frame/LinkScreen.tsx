import type { ReactElement } from 'react';
import { connect, useLink } from '../client/client.ts';
import { Button } from '../controls/Button.tsx';
import { useApp } from '../store/app.ts';
import { Logo } from './Logo.tsx';

const WORDS = {
  refused: [
    'Periphon does not answer at this address',
    'Each run of “periphon serve” prints a new address with a new token. Open the latest one.',
  ],
  lost: [
    'The link to Periphon has dropped',
    'If the server has stopped, run “periphon serve” again and open its new address: it will offer your unsaved work.',
  ],
} as const;

function showModally(dialog: HTMLDialogElement | null): void {
  dialog?.showModal();
}

/** Covers the window, and keeps the keyboard from it, while commands cannot be delivered. */
export function LinkScreen(): ReactElement | null {
  const state = useLink((link) => link.state);
  const wasReady = useApp((app) => app.isReady);
  if (state === 'open' || (state === 'connecting' && !wasReady)) return null;
  const [title, text] = WORDS[wasReady ? 'lost' : 'refused'];
  return (
    <dialog
      ref={showModally}
      className="link-screen"
      aria-label={title}
      onCancel={(event): void => event.preventDefault()}
      // Browsers let a page refuse only the first Escape.
      onClose={(event): void => showModally(event.currentTarget)}
    >
      <Logo size={48} />
      <h1>{title}</h1>
      <p>{text}</p>
      {wasReady && (
        <Button variant="primary" disabled={state === 'connecting'} onClick={connect}>
          Reconnect
        </Button>
      )}
    </dialog>
  );
}
