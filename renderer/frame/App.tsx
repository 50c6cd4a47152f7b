import { Tooltip } from 'radix-ui';
import type { ReactElement } from 'react';
import { useApp } from '../store/app.ts';
import { ChainPanel } from '../views/chain/ChainPanel.tsx';
import { Dialogs } from '../views/dialogs/Dialogs.tsx';
import { MetersPanel } from '../views/meters/MetersPanel.tsx';
import { MonitorPanel } from '../views/monitor/MonitorPanel.tsx';
import { SourcesPanel } from '../views/sources/SourcesPanel.tsx';
import { Timeline } from '../views/timeline/Timeline.tsx';
import { TransportBar } from '../views/transport/TransportBar.tsx';
import { DropZone } from './DropZone.tsx';
import { Guard } from './Guard.tsx';
import { LinkScreen } from './LinkScreen.tsx';
import { Notices } from './Notices.tsx';
import { StatusBar } from './StatusBar.tsx';
import { ViewTabs } from './ViewTabs.tsx';
import './frame.css';

function Workstation(): ReactElement {
  return (
    <>
      <main className="frame">
        <TransportBar />
        <div className="side left">
          <Guard>
            <SourcesPanel />
          </Guard>
          <Guard>
            <ChainPanel />
          </Guard>
        </div>
        <ViewTabs />
        <div className="side right">
          <section className="meters-region" aria-label="Meters">
            <Guard>
              <MetersPanel />
            </Guard>
          </section>
          <Guard>
            <MonitorPanel />
          </Guard>
        </div>
        <Timeline />
        <StatusBar />
        <Notices />
      </main>
      <Dialogs />
      <DropZone />
    </>
  );
}

export function App(): ReactElement {
  const isReady = useApp((app) => app.isReady);
  return (
    <Tooltip.Provider delayDuration={600} skipDelayDuration={0}>
      <Guard>{isReady && <Workstation />}</Guard>
      <LinkScreen />
    </Tooltip.Provider>
  );
}
