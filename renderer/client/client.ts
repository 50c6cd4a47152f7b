/** Commands and events of the contract, typed, over whichever link there is. */
import { create } from 'zustand';
import type { CommandArgs, CommandName, CommandResult, EventMessage, Events, Reply } from '../../main/api/contract.ts';
import { openLink, type Send } from './link.ts';

type LinkState = 'connecting' | 'open' | 'closed';

export const useLink = create<{ state: LinkState }>(() => ({ state: 'connecting' }));

/** A command could not be delivered. The window shows the state of the link, so no notice is needed. */
export class LinkError extends Error {
  constructor() {
    super('The window has lost its link to Periphon.');
  }
}

const pending = new Map<number, { resolve(result: never): void; reject(error: Error): void }>();
const listeners = new Map<keyof Events, Set<(data: never) => void>>();
let send: Send | null = null;
let nextId = 1;

function receive(message: Reply | EventMessage): void {
  if ('event' in message) {
    for (const listener of listeners.get(message.event) ?? []) listener(message.data as never);
    return;
  }
  const waiting = pending.get(message.id);
  pending.delete(message.id);
  if ('error' in message) waiting?.reject(new Error(message.error));
  else waiting?.resolve(message.result as never);
}

export function connect(): void {
  useLink.setState({ state: 'connecting' });
  send = openLink({
    onOpen: () => useLink.setState({ state: 'open' }),
    onMessage: receive,
    onClose: () => {
      useLink.setState({ state: 'closed' });
      for (const waiting of pending.values()) waiting.reject(new LinkError());
      pending.clear();
    },
  });
}

/** Rejects with the main process's own sentence. */
export function call<Name extends CommandName>(command: Name, args: CommandArgs<Name>): Promise<CommandResult<Name>> {
  return new Promise((resolve, reject) => {
    if (!send || useLink.getState().state !== 'open') throw new LinkError();
    const id = nextId++;
    pending.set(id, { resolve, reject });
    send({ id, command, args });
  });
}

/** Returns the function that stops listening. */
export function listen<Name extends keyof Events>(event: Name, listener: (data: Events[Name]) => void): () => void {
  const group = listeners.get(event) ?? new Set();
  listeners.set(event, group.add(listener));
  return () => void group.delete(listener);
}
