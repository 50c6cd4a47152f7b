/** The costlier measurements that views have asked the engine for. */
import { create } from 'zustand';
import { type Watch, watchSchema } from '../../main/api/schemas/meters.ts';
import { tell } from './notices.ts';

export const useWatch = create<Watch>(() => watchSchema.parse({}));

export function setWatch(change: Partial<Watch>): void {
  useWatch.setState(change);
  tell('meters.watch', { watch: useWatch.getState() });
}
