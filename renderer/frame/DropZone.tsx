import { FileDown } from 'lucide-react';
import { type ReactElement, useEffect, useState } from 'react';
import { attempt } from '../actions/commands.ts';
import { openDropped } from '../actions/open.ts';

const hasFiles = (event: DragEvent): boolean => event.dataTransfer?.types.includes('Files') ?? false;

/** The whole window takes dropped files. */
export function DropZone(): ReactElement | null {
  const [isOver, setOver] = useState(false);
  useEffect(() => {
    const listening = new AbortController();
    // Entering a child comes before leaving its parent, so the drag is gone only when the count is zero.
    let depth = 0;
    const onDrag = (event: DragEvent): void => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      if (event.type === 'dragenter') depth++;
      if (event.type === 'dragleave') depth = Math.max(0, depth - 1);
      if (event.type === 'drop') {
        depth = 0;
        const files = [...(event.dataTransfer?.files ?? [])];
        attempt(() => openDropped(files))();
      }
      setOver(depth > 0);
    };
    for (const type of ['dragenter', 'dragover', 'dragleave', 'drop'] as const) {
      addEventListener(type, onDrag, { signal: listening.signal });
    }
    return (): void => listening.abort();
  }, []);
  if (!isOver) return null;
  return (
    <div className="drop-zone">
      <FileDown aria-hidden />
      <strong>Drop to open</strong>
      <p>Audio, a project, a SOFA HRTF or a headphone EQ</p>
    </div>
  );
}
