import type { ReactElement } from 'react';
import { Message } from '../../controls/Message.tsx';
import { brief } from '../../format.ts';
import { useEngine } from '../../store/engine.ts';

/** Settings that the engine could not take, such as a head that does not load. */
export function MonitorProblems(): ReactElement[] {
  return useEngine((status) => status.problems)
    .filter(({ part }) => part === 'monitor')
    .map(({ message }) => <Message key={message} text={brief(message)} />);
}
