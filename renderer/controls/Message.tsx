import { Info, TriangleAlert } from 'lucide-react';
import type { ReactElement, ReactNode } from 'react';

interface MessageProps {
  readonly text: string;
  readonly kind?: 'problem' | 'note';
  /** Buttons that put it right. */
  readonly children?: ReactNode;
}

export function Message({ text, kind = 'problem', children }: MessageProps): ReactElement {
  const Icon = kind === 'problem' ? TriangleAlert : Info;
  return (
    <div className={`message ${kind}`} role={kind === 'problem' ? 'alert' : 'note'}>
      <Icon aria-hidden />
      <div className="stack grow">
        <p>{text}</p>
        {children && <div className="message-actions">{children}</div>}
      </div>
    </div>
  );
}
