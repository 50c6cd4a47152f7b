/** A stage's solo. It is no part of the project, so it is heard but never saved, exported or recorded. */
import { create } from 'zustand';
import type { ChainItem } from '../../main/api/schemas/chain.ts';

export interface StageSolo {
  readonly stageId: string | undefined;
  /** Replaces these parameters of the stage that is heard. */
  readonly params: ChainItem['params'];
}

export const useStageSolo = create<{ solo: StageSolo | null }>(() => ({ solo: null }));

export function setStageSolo(solo: StageSolo | null): void {
  useStageSolo.setState({ solo });
}

export function withSolo(item: ChainItem): ChainItem {
  const { solo } = useStageSolo.getState();
  if (!solo || solo.stageId !== item.id) return item;
  // Automation would bring a silenced part back.
  const automation = Object.fromEntries(Object.entries(item.automation ?? {}).filter(([key]) => !(key in solo.params)));
  return { ...item, params: { ...item.params, ...solo.params }, ...(item.automation && { automation }) };
}
