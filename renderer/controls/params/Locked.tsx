import { Lock, RotateCcw } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../Button.tsx';
import { Tooltip } from '../Tooltip.tsx';

interface LockedProps {
  readonly label: string;
  /** Why the parameter has no effect, as a clause. Without one the control is not locked. */
  readonly reason: string | undefined;
  /** Given when the value is not the default, which a locked control offers no other way back to. */
  readonly onReset?: (() => void) | undefined;
  readonly children: ReactElement;
}

/** Disables the control of a parameter that cannot change the sound, and says why. */
export function Locked({ label, reason, onReset, children }: LockedProps): ReactElement {
  if (!reason) return children;
  const text = `${label} has no effect, because ${reason}.`;
  return (
    <div className="locked">
      <Tooltip text={text} side="top">
        <div className="locked-control">
          <fieldset disabled aria-disabled aria-label={text}>
            {children}
          </fieldset>
          {!onReset && <Lock className="locked-mark" aria-hidden />}
        </div>
      </Tooltip>
      {onReset && (
        <Button
          className="locked-mark"
          icon={RotateCcw}
          variant="quiet"
          label={`Reset ${label}`}
          help={`${text} Click to reset it.`}
          onClick={onReset}
        />
      )}
    </div>
  );
}
