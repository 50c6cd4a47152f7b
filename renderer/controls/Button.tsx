import type { LucideIcon } from 'lucide-react';
import type { ComponentProps, ReactElement } from 'react';
import { Tooltip } from './Tooltip.tsx';

interface ButtonProps extends ComponentProps<'button'> {
  readonly icon?: LucideIcon;
  /** The accessible name of a button that shows only its icon, and its tooltip unless `help` is given. */
  readonly label?: string;
  readonly help?: string;
  readonly variant?: 'plain' | 'primary' | 'quiet';
  /** Makes it a button that stays lit. */
  readonly pressed?: boolean;
}

export function Button(props: ButtonProps): ReactElement {
  const { icon: Icon, label, help, variant = 'plain', pressed, className = '', children, ...rest } = props;
  return (
    <Tooltip text={help ?? label}>
      <button
        type="button"
        className={`button ${variant} ${children === undefined ? 'icon-only' : ''} ${className}`}
        aria-label={label}
        aria-pressed={pressed}
        {...rest}
      >
        {Icon && <Icon aria-hidden />}
        {children}
      </button>
    </Tooltip>
  );
}
