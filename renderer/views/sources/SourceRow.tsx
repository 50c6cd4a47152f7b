import { AudioWaveform, LoaderCircle, type LucideIcon, Mic, TriangleAlert, X } from 'lucide-react';
import { memo, type ReactElement } from 'react';
import type { Source } from '../../../main/api/schemas/sources.ts';
import { activateSource, DEMO_PATH, removeSource } from '../../actions/sources.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { Tooltip } from '../../controls/Tooltip.tsx';
import { counted, formatLayout, formatRate, formatTime } from '../../format.ts';
import { useEngine } from '../../store/engine.ts';
import { useProject } from '../../store/project.ts';
import { durationOf, type Inspection, sourceName, useInspection } from '../../store/source-info.ts';
import { FileDetails, LiveDetails } from './SourceDetails.tsx';
import { StemFields, StemSwitches } from './StemControls.tsx';

function summarise(source: Source, inspection: Inspection | undefined): [LucideIcon, string] {
  if (source.kind === 'live') return [Mic, counted(source.channels.length, 'channel')];
  if (!inspection) return [AudioWaveform, 'Not opened yet'];
  const { info, error } = inspection;
  if (!info) return error ? [TriangleAlert, 'Missing or unreadable'] : [LoaderCircle, 'Opening…'];
  const length = info.frames === null ? [] : [formatTime(durationOf(info))];
  return [AudioWaveform, [formatLayout(info.layout), formatRate(info.sampleRate), info.format, ...length].join(' · ')];
}

/** What sets a source apart from the others, so that it shows without choosing it. */
function marksOf(source: Source, isStem: boolean): string[] {
  if (source.kind === 'live') return [];
  if (!isStem) return source.replacesChain || source.chain?.length ? ['Own chain'] : [];
  return source.gainDb ? [`${source.gainDb > 0 ? '+' : '−'}${Math.abs(source.gainDb).toFixed(1)} dB`] : [];
}

function Details({
  source,
  isStem,
  isExplained,
}: {
  source: Source;
  isStem: boolean;
  isExplained: boolean;
}): ReactElement {
  const problem = useEngine((status) => status.problems.find(({ part }) => part === 'source')?.message);
  return (
    <div className="source-details">
      {isStem && source.kind === 'file' && <StemFields source={source} />}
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
  const isStem = useProject((project) => project.mode === 'mix') && source.kind === 'file';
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
            <span className="source-summary ellipsis">{[...marksOf(source, isStem), summary].join(' · ')}</span>
          </button>
        </Tooltip>
        {isStem && <StemSwitches source={source} name={name} />}
        <Button
          icon={X}
          variant="quiet"
          label={`Remove ${name}`}
          help="Remove from the list"
          onClick={(): void => removeSource(source.id)}
        />
      </div>
      {isActive && <Details source={source} isStem={isStem} isExplained={hasError} />}
    </li>
  );
}

export const SourceRow = memo(Row);
