import { Maximize2, X, ZoomIn, ZoomOut } from 'lucide-react';
import type { ReactElement } from 'react';
import type { Region } from '../../../main/api/schemas/common.ts';
import { clearRegion, setRegion } from '../../actions/transport.ts';
import { Button } from '../../controls/Button.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { counted, formatTime } from '../../format.ts';
import { programmeLengthS, useMix } from '../../store/plan.ts';
import { useProject } from '../../store/project.ts';
import { sourceName, useActiveSource, useInspection } from '../../store/source-info.ts';
import { formatPosition, parsePosition, useShownClock } from '../../store/timecode.ts';
import { zoomTimeline } from '../../store/timeline.ts';
import { Lanes } from './Lanes.tsx';
import { Markers } from './Markers.tsx';
import { TimecodeSwitch } from './TimecodeSwitch.tsx';
import { WaveformStrip } from './WaveformStrip.tsx';
import './timeline.css';

function RegionFields({ region: { startS, endS } }: { region: Region }): ReactElement {
  useShownClock();
  return (
    <>
      <span className="faint">Region</span>
      <TextField
        label="Region start"
        value={formatPosition(startS)}
        onCommit={(text): void => setRegion(parsePosition(text), endS)}
      />
      <TextField
        label="Region end"
        value={formatPosition(endS)}
        onCommit={(text): void => setRegion(startS, parsePosition(text))}
      />
      <Button icon={X} variant="quiet" label="Clear the region" onClick={clearRegion} />
    </>
  );
}

export function Timeline(): ReactElement {
  const source = useActiveSource();
  const { info, error } = useInspection(source) ?? {};
  const region = useProject((project) => project.region);
  const mix = useMix((shown) => shown.mix);
  if (!source || !info) {
    const ofFile = error ? 'This file cannot be read.' : 'Opening…';
    const ofSource =
      source?.kind === 'live' ? 'A live input has no timeline. Press Play to hear it through the chain.' : ofFile;
    return (
      <section className="timeline empty" aria-label="Timeline">
        {source ? ofSource : 'No source. Drop a recording anywhere in this window.'}
      </section>
    );
  }
  return (
    <section className="timeline" aria-label="Timeline">
      <div className="timeline-bar" data-tab-group>
        <span className="ellipsis">
          {sourceName(source, info)}
          {mix && `, in a mix of ${counted(Object.keys(mix.stems).length, 'stem')}`}
        </span>
        <span className="timeline-length faint">{info.frames !== null && formatTime(programmeLengthS(), 3)}</span>
        {region ? (
          <RegionFields region={region} />
        ) : (
          <span className="faint">Drag on the waveform to loop a region</span>
        )}
        <div className="timeline-zoom">
          <TimecodeSwitch info={info} />
          <Button icon={ZoomOut} variant="quiet" label="Zoom out" onClick={(): void => zoomTimeline(2)} />
          <Button
            icon={ZoomIn}
            variant="quiet"
            label="Zoom in"
            help="Zoom in, or turn the wheel on the waveform"
            onClick={(): void => zoomTimeline(0.5)}
          />
          <Button
            icon={Maximize2}
            variant="quiet"
            label="Show the whole file"
            onClick={(): void => zoomTimeline(Number.MAX_SAFE_INTEGER)}
          />
        </div>
      </div>
      <div className="timeline-strip">
        <WaveformStrip info={info} />
        <Markers />
      </div>
      <Lanes />
    </section>
  );
}
