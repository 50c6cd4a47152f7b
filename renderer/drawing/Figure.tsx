import type { ReactElement, ReactNode } from 'react';
import { Tooltip } from '../controls/Tooltip.tsx';
import './figure.css';

/** A colour of the theme, by the name of its variable. */
export type Ink = 'accent' | 'front' | 'surround' | 'height' | 'lfe' | 'warning' | 'text' | 'text-faint';

export function Key({
  ink,
  mark = 'line',
  children,
}: {
  ink: Ink;
  mark?: 'line' | 'dash' | 'area' | 'dot';
  children: string;
}): ReactElement {
  return (
    <span className={`figure-key ${mark}`}>
      <i style={{ color: `var(--${ink})` }} />
      {children}
    </span>
  );
}

interface FigureProps {
  readonly title: string;
  /** How to read it. */
  readonly help: string;
  /** Keys and controls, beside the title. */
  readonly aside?: ReactNode;
  readonly className?: string;
  readonly children: ReactNode;
}

/** A titled box for a picture. */
export function Figure({ title, help, aside, className = '', children }: FigureProps): ReactElement {
  return (
    <figure className={`figure ${className}`} aria-label={title}>
      <div className="figure-head">
        <Tooltip text={help}>
          <h2 className="heading">{title}</h2>
        </Tooltip>
        {aside}
      </div>
      {children}
    </figure>
  );
}
