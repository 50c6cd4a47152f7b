import { beginGesture, endGesture } from '../store/project.ts';
import { attempt, COMMANDS, type Command, isTypingIn } from './commands.ts';
import { followTabGroups } from './tab-groups.ts';

const REPEATING: readonly Command[] = [COMMANDS.back, COMMANDS.forward, COMMANDS.undo, COMMANDS.redo];
const COMPARING: readonly Command[] = [COMMANDS.source, COMMANDS.processed, COMMANDS.foldDown, COMMANDS.mono];
const TEXT_FIELDS = 'input[type="text"], input:not([type])';

function commandFor({ key, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): Command | undefined {
  if (altKey) return undefined;
  const name = key === ' ' ? 'Space' : key.length === 1 ? key.toUpperCase() : key;
  const pressed = ctrlKey || metaKey ? `Mod+${shiftKey ? 'Shift+' : ''}${name}` : name;
  return Object.values<Command>(COMMANDS).find((command) => command.keys.includes(pressed));
}

function belongsToControl(event: KeyboardEvent, command: Command): boolean {
  const target = event.target as Element;
  // The sound goes on behind a dialog, where 1 would pick an entry such as 16-bit or 1.0.
  if (target.matches('select') && COMPARING.includes(command)) return false;
  if (document.querySelector('dialog[open], [role="menu"]')) return true;
  if (command === COMMANDS.togglePlay || command === COMMANDS.undo || command === COMMANDS.redo) {
    return isTypingIn(target);
  }
  if (event.ctrlKey || event.metaKey) return false;
  // A menu keeps the arrows and Home. A letter or a digit would pick one of its entries, so the shortcut has it.
  if (target.matches('select')) return event.key.length > 1;
  return target.matches(TEXT_FIELDS) || (event.key.startsWith('Arrow') && target.matches('input'));
}

function onKey(event: KeyboardEvent): void {
  const command = commandFor(event);
  if (!command || event.defaultPrevented || belongsToControl(event, command)) return;
  event.preventDefault();
  event.stopPropagation();
  // A value half typed is taken before the project is saved or exported.
  if (isTypingIn(event.target)) (event.target as HTMLElement).blur();
  if (!event.repeat || REPEATING.includes(command)) attempt(command.run)();
}

/** Makes all that one press does, of a pointer or of a key, a single step to undo. */
function groupGestures(): void {
  let isPointerDown = false;
  const onPointer = (event: Event): void => {
    isPointerDown = event.type === 'pointerdown';
    if (isPointerDown) beginGesture();
    // A control may make its last edit as the pointer is released.
    else setTimeout(() => isPointerDown || endGesture());
  };
  for (const type of ['pointerdown', 'pointerup', 'pointercancel'] as const) addEventListener(type, onPointer, true);
  // The system's own list for a select swallows the release.
  addEventListener('change', (event) => event.target instanceof HTMLSelectElement && onPointer(event), true);
  addEventListener('keydown', (event) => isPointerDown || event.repeat || beginGesture(), true);
  addEventListener('keyup', () => isPointerDown || endGesture(), true);
}

export function listenToKeyboard(): void {
  groupGestures();
  followTabGroups();
  // Space plays whichever button has the focus, as in any workstation; Enter presses the button.
  addEventListener('keydown', (event) => event.key === ' ' && onKey(event), true);
  addEventListener('keydown', (event) => event.key !== ' ' && onKey(event));
}
