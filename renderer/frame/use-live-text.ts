import { type RefCallback, useCallback } from 'react';
import type { StoreApi } from 'zustand';

/** Writes a fast-changing value straight into an element, so that React does not render. Pass a stable `format`. */
export function useLiveText<State>(store: StoreApi<State>, format: (state: State) => string): RefCallback<HTMLElement> {
  return useCallback(
    (element: HTMLElement) => {
      const node = document.createTextNode(format(store.getState()));
      element.replaceChildren(node);
      return store.subscribe((state) => {
        const text = format(state);
        if (node.data !== text) node.data = text;
      });
    },
    [store, format],
  );
}
