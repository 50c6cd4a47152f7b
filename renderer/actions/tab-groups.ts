/**
 * An element marked `data-tab-group` is one Tab stop: the control in it that last had the focus. The left and right
 * arrows move between its controls. Those that use the arrows themselves need Alt held too.
 */
const GROUP = '[data-tab-group]';
/** A set of radio buttons is a group already. */
const CONTROLS = 'button, select, input:not([type="radio"]), [role="slider"]';
/** The figure beside a slider or a knob is reached with Enter. */
const SKIPPED = ':disabled, :is(.slider, .knob) input';
const USES_ARROWS = 'input, select, [role="slider"]';

const lastFocused = new WeakMap<Element, Element>();
let isKeyboardFocus = true;

function controlsOf(group: Element): HTMLElement[] {
  return [...group.querySelectorAll<HTMLElement>(CONTROLS)].filter(
    (control) => control.closest(GROUP) === group && !control.matches(SKIPPED) && control.checkVisibility(),
  );
}

function leaveOneStop(group: Element): void {
  const controls = controlsOf(group);
  const stop =
    controls.find((control) => control === lastFocused.get(group)) ??
    controls.find((control) => control.matches('[aria-current="true"], .primary')) ??
    controls[0];
  for (const control of controls) control.tabIndex = control === stop ? 0 : -1;
}

function onFocus({ target }: FocusEvent): void {
  const group = (target as Element).closest?.(GROUP);
  if (!group || !controlsOf(group).includes(target as HTMLElement)) return;
  lastFocused.set(group, target as Element);
  leaveOneStop(group);
}

function moveFocus(event: KeyboardEvent): void {
  const target = event.target as HTMLElement;
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  const group = target.closest?.(GROUP);
  if (!step || !group || event.defaultPrevented || event.ctrlKey || event.metaKey) return;
  // After a click the arrows go on seeking: only a focus that came from the keyboard is moved.
  if (!event.altKey && (target.matches(USES_ARROWS) || !isKeyboardFocus)) return;
  const controls = controlsOf(group);
  const from = controls.indexOf(target.closest('.slider, .knob')?.querySelector('[role="slider"]') ?? target);
  if (from < 0) return;
  event.preventDefault();
  event.stopPropagation();
  isKeyboardFocus = true;
  controls.at((from + step) % controls.length)?.focus();
}

export function followTabGroups(): void {
  const update = (): void => document.querySelectorAll(GROUP).forEach(leaveOneStop);
  // Live figures replace text nodes many times a second, which changes no control.
  const changesControls = ({ type, addedNodes, removedNodes }: MutationRecord): boolean =>
    type === 'attributes' || [...addedNodes, ...removedNodes].some((node) => node instanceof Element);
  new MutationObserver((records) => records.some(changesControls) && update()).observe(document.body, {
    subtree: true,
    childList: true,
    attributeFilter: ['disabled'],
  });
  addEventListener('resize', update);
  addEventListener('focusin', onFocus);
  const noteFocusSource = (event: Event): void => {
    if (event instanceof PointerEvent) isKeyboardFocus = false;
    else if ((event as KeyboardEvent).key === 'Tab') isKeyboardFocus = true;
  };
  for (const type of ['pointerdown', 'keydown']) addEventListener(type, noteFocusSource, true);
  // With Alt, before the control sees the key; without, after it has had its turn.
  document.addEventListener('keydown', (event) => event.altKey && moveFocus(event), true);
  document.addEventListener('keydown', moveFocus);
}
