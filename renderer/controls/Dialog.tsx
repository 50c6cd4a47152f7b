import { X } from 'lucide-react';
import { type ReactElement, type ReactNode, useLayoutEffect, useRef } from 'react';
import { Button } from './Button.tsx';
import './overlays.css';

interface DialogProps {
  readonly title: string;
  readonly className?: string;
  /** The buttons along the bottom. */
  readonly footer?: ReactNode;
  readonly children: ReactNode;
  onClose(): void;
}

/** Modal for as long as it is mounted. The element marked `data-autofocus` takes the focus. */
export function Dialog({ title, className = '', footer, children, onClose }: DialogProps): ReactElement {
  const ref = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const dialog = ref.current as HTMLDialogElement;
    dialog.showModal();
    (dialog.querySelector<HTMLElement>('[data-autofocus]') ?? dialog).focus();
    return (): void => dialog.close();
  }, []);
  return (
    <dialog ref={ref} className={`dialog ${className}`} aria-label={title} tabIndex={-1} onCancel={onClose}>
      <div className="overlay-header">
        <h2>{title}</h2>
        <Button icon={X} label="Close" help="" variant="quiet" onClick={onClose} />
      </div>
      <div className="overlay-body">{children}</div>
      {footer && <div className="overlay-footer">{footer}</div>}
    </dialog>
  );
}
