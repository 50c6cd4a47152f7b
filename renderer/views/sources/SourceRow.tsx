import { AudioWaveform, LoaderCircle, type LucideIcon, Mic, TriangleAlert, X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import type { Source } from '../../../main/api/schemas/sources.ts';
import { activateSource, DEMO_PATH, removeSource } from '../../actions/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { counted, formatLayout, formatRate, formatTime } from '../../format.ts';
import { useEngine } from '../../store/engine.ts';
import { durationOf, type Inspection, sourceName, useInspection } from '../../store/source-info.ts';
import { FileDetails, LiveDetails } from './SourceDetails.tsx';

function summarise(source: Source, inspection: Inspection | undefined): [LucideIcon, string] {
  if (source.kind === 'live') return [Mic, counted(source.channels.length, 'channel')];
  if (!inspection) return [AudioWaveform, 'Not opened yet'];
  const { info, error } = inspection;
  if (!info) return error ? [TriangleAlert, 'Missing or unreadable'] : [LoaderCircle, 'Opening…'];
  const length = info.frames === null ? [] : [formatTime(durationOf(info))];
  return [AudioWaveform, [formatLayout(info.layout), formatRate(info.sampleRate), info.format, ...length].join(' · ')];
}

function Details({ source, isExplained }: { source: Source; isExplained: boolean }): ReactElement {
  const problem = useEngine((status) => status.problems.find(({ part }) => part === 'source')?.message);
  return (
    <div className="source-details">
      {source.kind === 'file' ? <FileDetails source={source} /> : <LiveDetails source={source} />}
      {problem && !isExplained && <Message text={problem} />}
    </div>
  );
}

/** Again whenever the row grows: its warnings and problems come after it. */
function reveal(row: HTMLElement | null): () => void {
  const observer = new ResizeObserver(() => row?.scrollIntoView({ block: 'nearest' }));
  if (row) observer.observe(row);
  return () => observer.disconnect();
}

function Row({ source, isActive }: { source: Source; isActive: boolean }): ReactElement {
  const inspection = useInspection(source);
  const name = sourceName(source, inspection?.info);
  const [Icon, summary] = summarise(source, inspection);
  const hasError = Boolean(inspection?.error);
  return (
    <li className="source" data-active={isActive} data-problem={hasError} ref={isActive ? reveal : undefined}>
      <div className="source-head">
        <Tooltip text={source.kind === 'file' && source.path !== DEMO_PATH && source.path} side="right">
          <button
            type="button"
            className="source-button"
            aria-current={isActive}
            onClick={(): void => activateSource(source.id)}
          >
            <Icon aria-hidden />
            <span className="source-name ellipsis">{name}</span>
            <span className="source-summary ellipsis">{summary}</span>
          </button>
        </Tooltip>
        <Button
          icon={X}
          variant="quiet"
          label={`Remove ${name}`}
          help="Remove from the list"
          onClick={(): void => removeSource(source.id)}
        />
      </div>
      {isActive && <Details source={source} isExplained={hasError} />}
    </li>
  );
}

export const SourceRow = memo(Row);
