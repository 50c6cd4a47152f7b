import type { LucideIcon } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt, type Command, shortcutOf } from '../../actions/commands.ts';
import { MenuItem } from '../../controls/Menu.tsx';

interface CommandItemProps {
  readonly command: Command;
  readonly icon?: LucideIcon;
  readonly label?: string;
  readonly disabled?: boolean;
}

export function CommandItem({ command, label = command.label, ...rest }: CommandItemProps): ReactElement {
  return <MenuItem label={label} aside={shortcutOf(command)} onSelect={attempt(command.run)} {...rest} />;
}
