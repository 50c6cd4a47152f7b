import { Tooltip as Radix } from 'radix-ui';
import type { FocusEvent, ReactElement, ReactNode } from 'react';
import './controls.css';

interface TooltipProps {
  /** Without text there is no tooltip. */
  readonly text: ReactNode;
  readonly side?: 'top' | 'right' | 'bottom' | 'left';
  readonly children: ReactElement;
}

/** An open modal dialog covers all that lies outside it. */
const overlayContainer = (): Element => [...document.querySelectorAll('dialog[open]')].at(-1) ?? document.body;

/** Only the keyboard's focus opens a tooltip: focus handed back by a menu or a dialog should not. */
function ignorePointerFocus(event: FocusEvent): void {
  if (!event.target.matches(':focus-visible')) event.preventDefault();
}

function Bubble({ text, side }: Omit<TooltipProps, 'children'>): ReactElement {
  return (
    <Radix.Portal container={overlayContainer()}>
      <Radix.Content className="tooltip" side={side} sideOffset={6} collisionPadding={8}>
        {text}
      </Radix.Content>
    </Radix.Portal>
  );
}

export function Tooltip({ text, side = 'bottom', children }: TooltipProps): ReactElement {
  if (!text) return children;
  return (
    <Radix.Root disableHoverableContent>
      <Radix.Trigger asChild onFocus={ignorePointerFocus}>
        {children}
      </Radix.Trigger>
      <Bubble text={text} side={side} />
    </Radix.Root>
  );
}
