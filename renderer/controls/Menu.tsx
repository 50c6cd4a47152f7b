import { Check, ChevronRight, type LucideIcon } from 'lucide-react';
import { DropdownMenu } from 'radix-ui';
import type { ReactElement, ReactNode } from 'react';
import './overlays.css';

interface MenuProps {
  readonly trigger: ReactElement;
  readonly align?: 'start' | 'end';
  readonly side?: 'bottom' | 'right';
  readonly children: ReactNode;
}

/** Not modal: a modal menu adds a style element, which the content security policy refuses. */
export function Menu({ trigger, align = 'start', side = 'bottom', children }: MenuProps): ReactElement {
  return (
    <DropdownMenu.Root modal={false}>
      <DropdownMenu.Trigger asChild>{trigger}</DropdownMenu.Trigger>
      <DropdownMenu.Portal>
        <DropdownMenu.Content className="menu" align={align} side={side} sideOffset={4} collisionPadding={8}>
          {children}
        </DropdownMenu.Content>
      </DropdownMenu.Portal>
    </DropdownMenu.Root>
  );
}

interface MenuItemProps {
  readonly label: string;
  readonly icon?: LucideIcon;
  /** Shown on the right: a shortcut, say. */
  readonly aside?: string;
  /** Shown underneath. */
  readonly detail?: string;
  readonly isCurrent?: boolean;
  readonly disabled?: boolean;
  onSelect(): void;
}

export function MenuItem({ label, icon, aside, detail, isCurrent, disabled, onSelect }: MenuItemProps): ReactElement {
  const Icon = isCurrent ? Check : icon;
  return (
    <DropdownMenu.Item className="menu-item" disabled={disabled} textValue={label} onSelect={onSelect}>
      <span className="menu-icon">{Icon && <Icon aria-hidden />}</span>
      <span className="ellipsis">{label}</span>
      <span className="menu-aside">{aside}</span>
      {detail && <span className="menu-detail">{detail}</span>}
    </DropdownMenu.Item>
  );
}

export function Submenu(props: { label: string; hasCurrent: boolean; children: ReactNode }): ReactElement {
  return (
    <DropdownMenu.Sub>
      <DropdownMenu.SubTrigger className="menu-item">
        <span className="menu-icon">{props.hasCurrent && <Check aria-hidden />}</span>
        <span className="ellipsis">{props.label}</span>
        <ChevronRight className="menu-icon" aria-hidden />
      </DropdownMenu.SubTrigger>
      <DropdownMenu.Portal>
        <DropdownMenu.SubContent className="menu" sideOffset={6} alignOffset={-4} collisionPadding={8}>
          {props.children}
        </DropdownMenu.SubContent>
      </DropdownMenu.Portal>
    </DropdownMenu.Sub>
  );
}

export function MenuGroup({ label, children }: { label?: string; children: ReactNode }): ReactElement {
  return (
    <DropdownMenu.Group className="menu-group">
      {label && <DropdownMenu.Label className="heading">{label}</DropdownMenu.Label>}
      {children}
    </DropdownMenu.Group>
  );
}
