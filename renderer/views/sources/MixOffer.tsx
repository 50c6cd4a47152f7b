/** The choice between a list and a mix, which shows once there are several files. */
import { type ReactElement, useState } from 'react';
import { exportedSources } from '../../../main/plan/source-chains.ts';
import { attempt } from '../../actions/commands.ts';
import { setMode } from '../../actions/source-chains.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import { useProject } from '../../store/project.ts';
import { durationOf, inspectionOf, useInspections } from '../../store/source-info.ts';

/** Encoders pad the files of one session by up to a frame or two. */
const SAME_LENGTH_S = 0.06;

const MODES = [
  { value: 'list', label: 'List', help: 'One source at a time, as the tracks of an album' },
  { value: 'mix', label: 'Mix', help: 'All the files together, as stems' },
] as const;

export function ModeSwitch(): ReactElement | null {
  const mode = useProject((project) => project.mode ?? 'list');
  const hasSeveral = useProject(({ sources }) => exportedSources(sources, false).length > 1);
  if (!hasSeveral && mode === 'list') return null;
  return (
    <Segmented
      label="Sources play as"
      options={MODES}
      value={mode}
      onChange={(next): void => attempt(() => setMode(next))()}
    />
  );
}

export function MixOffer(): ReactElement | null {
  const sources = useProject((project) => project.sources);
  const isUndecided = useProject((project) => project.mode === undefined);
  const inspections = useInspections();
  const [refusedCount, setRefusedCount] = useState(0);
  const lengthsS = exportedSources(sources, false).map((source) => durationOf(inspectionOf(inspections, source)?.info));
  const hasOneLength = lengthsS.every((lengthS) => lengthS > 0 && Math.abs(lengthS - lengthsS[0]) <= SAME_LENGTH_S);
  if (!isUndecided || lengthsS.length < 2 || lengthsS.length === refusedCount || !hasOneLength) return null;
  return (
    <Message kind="note" text={`These ${lengthsS.length} files have one length, as stems do.`}>
      <Button variant="primary" onClick={attempt(() => setMode('mix'))}>
        Mix as stems
      </Button>
      <Button onClick={(): void => setRefusedCount(lengthsS.length)}>Keep the list</Button>
    </Message>
  );
}
