import { X } from 'lucide-react';
import { Popover as Radix } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import { Button } from './Button.tsx';
import './overlays.css';

interface PopoverProps {
  readonly title: string;
  readonly trigger: ReactElement;
  readonly side?: 'top' | 'left' | 'right' | 'bottom';
  readonly children: ReactNode;
}

/** It stays open under a dialog that it has opened, such as the file browser. */
function keepUnderDialog(event: Event): void {
  if ((event.target as Element).closest('dialog')) event.preventDefault();
}

/** A closing dialog hands the focus back while React ignores events, so Radix takes it to be outside. */
function keepWhenInside(event: Event): void {
  if ((event.target as Element).closest('.popover')) event.preventDefault();
}

/** The focus goes to the panel, since its first control would show a tooltip at once. */
function focusPanel(event: Event): void {
  event.preventDefault();
  (event.currentTarget as HTMLElement).focus();
}

/** Settings that open beside their button, and leave the meters and the transport working. */
export function Popover({ title, trigger, side = 'left', children }: PopoverProps): ReactElement {
  return (
    <Radix.Root>
      <Radix.Trigger asChild>{trigger}</Radix.Trigger>
      <Radix.Portal>
        <Radix.Content
          className="popover"
          aria-label={title}
          side={side}
          align="end"
          sideOffset={8}
          collisionPadding={8}
          onOpenAutoFocus={focusPanel}
          onFocusOutside={keepWhenInside}
          onInteractOutside={keepUnderDialog}
          onEscapeKeyDown={keepUnderDialog}
        >
          <div className="overlay-header">
            <h2>{title}</h2>
            <Radix.Close asChild>
              <Button icon={X} label="Close" help="" variant="quiet" />
            </Radix.Close>
          </div>
          <div className="overlay-body">{children}</div>
        </Radix.Content>
      </Radix.Portal>
    </Radix.Root>
  );
}
