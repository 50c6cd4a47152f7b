import { FolderOpen, X } from 'lucide-react';
import type { ReactElement } from 'react';
import type { FileKind } from '../../../dsp/core/params.ts';
import { attempt } from '../../actions/commands.ts';
import { pickToOpen } from '../../actions/pick-files.ts';
import { fileName } from '../../format.ts';
import { Button } from '../Button.tsx';
import './params.css';

interface FileFieldProps {
  readonly label: string;
  readonly kind: FileKind;
  /** A path, or `''`. */
  readonly value: string;
  readonly help: string;
  onChange(path: string): void;
}

const WITHOUT_FILE: Readonly<Record<FileKind, string>> = { head: 'Built-in KEMAR', eq: 'None', cues: 'None' };

export function FileField({ label, kind, value, help, onChange }: FileFieldProps): ReactElement {
  const shown = value ? fileName(value) : WITHOUT_FILE[kind];
  const choose = async (): Promise<void> => {
    const [path] = await pickToOpen(kind);
    if (path !== undefined) onChange(path);
  };
  return (
    <div className="file-field">
      <Button label={`${label}: ${shown}`} help={value || help} onClick={attempt(choose)}>
        <span className="ellipsis">{shown}</span>
        <FolderOpen aria-hidden />
      </Button>
      {value && <Button icon={X} label={`Clear ${label}`} variant="quiet" onClick={(): void => onChange('')} />}
    </div>
  );
}
