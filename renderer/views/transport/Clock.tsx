import { type ReactElement, useCallback } from 'react';
import { seek } from '../../actions/transport.ts';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { position } from '../../store/position.ts';
import { formatPosition, parsePosition, useShownClock } from '../../store/timecode.ts';

/** Setting a field's value is slow, and no one reads digits faster than this. */
const REFRESH_MS = 70;

const show = (input: HTMLInputElement): void => {
  input.value = formatPosition(position.getState());
  input.dataset.long = String(input.value.length > 9);
  input.dataset.typing = 'false';
};

/** The position, written outside React. Typing a time goes there. */
export function Clock(): ReactElement {
  const clock = useShownClock();
  const follow = useCallback((input: HTMLInputElement) => {
    show(input);
    let isDue = false;
    const refresh = (): void => {
      isDue = false;
      if (document.activeElement !== input) show(input);
    };
    return position.subscribe(() => {
      if (!isDue) setTimeout(refresh, REFRESH_MS);
      isDue = true;
    });
  }, []);
  return (
    <Tooltip text="Type a time to go there">
      <input
        key={JSON.stringify(clock)}
        ref={follow}
        type="text"
        className="clock"
        aria-label="Time"
        spellCheck={false}
        autoComplete="off"
        onFocus={(event): void => event.target.select()}
        onBlur={(event): void => show(event.target)}
        onInput={(event): void => event.currentTarget.setAttribute('data-typing', 'true')}
        onKeyDown={(event): void => {
          const input = event.currentTarget;
          if (event.key === 'Enter' && input.dataset.typing === 'true') seek(parsePosition(input.value));
          if (['Enter', 'Escape'].includes(event.key)) input.blur();
        }}
      />
    </Tooltip>
  );
}
