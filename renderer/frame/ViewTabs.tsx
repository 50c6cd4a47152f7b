import { Activity, Film, Grid3x3, Radar } from 'lucide-react';
import { Tabs } from 'radix-ui';
import type { ReactElement } from 'react';
import { layoutLabel } from '../../dsp/core/layouts.ts';
import { showTab, type Tab, useApp } from '../store/app.ts';
import { stageLabel } from '../store/chain.ts';
import { useShownVideo } from '../store/picture.ts';
import { usePlan } from '../store/plan.ts';
import { AnalysisView } from '../views/analysis/AnalysisView.tsx';
import { MatrixView } from '../views/matrix/MatrixView.tsx';
import { PictureView } from '../views/picture/PictureView.tsx';
import { SpeakersView } from '../views/speakers/SpeakersView.tsx';
import { FaultBanner } from './FaultBanner.tsx';
import { Guard } from './Guard.tsx';

const TABS = [
  { name: 'Speakers', Icon: Radar, View: SpeakersView },
  { name: 'Matrix', Icon: Grid3x3, View: MatrixView },
  { name: 'Analysis', Icon: Activity, View: AnalysisView },
  { name: 'Picture', Icon: Film, View: PictureView },
] as const;

function Flow(): ReactElement {
  const [input, output] = [usePlan((plan) => layoutLabel(plan.input)), usePlan((plan) => layoutLabel(plan.output))];
  const misfit = usePlan((plan) => plan.stages.find((stage) => stage.problem)?.type);
  return (
    <p className="flow ellipsis">
      {misfit && <span className="flow-problem">{stageLabel(misfit)} does not fit</span>}
      {input} → <strong>{output}</strong>
    </p>
  );
}

export function ViewTabs(): ReactElement {
  const hasPicture = useShownVideo() !== null;
  const tabs = TABS.filter(({ name }) => hasPicture || name !== 'Picture');
  const tab = useApp((app) => (app.tab === 'Picture' && !hasPicture ? 'Speakers' : app.tab));
  return (
    <Tabs.Root className="centre" value={tab} onValueChange={(name): void => showTab(name as Tab)}>
      <div className="tab-bar">
        <Tabs.List className="tab-list" aria-label="Views">
          {tabs.map(({ name, Icon }) => (
            <Tabs.Trigger key={name} className="tab" value={name}>
              <Icon aria-hidden />
              {name}
            </Tabs.Trigger>
          ))}
        </Tabs.List>
        <Flow />
      </div>
      <FaultBanner />
      {tabs.map(({ name, View }) => (
        <Tabs.Content key={name} className="tab-panel" value={name} tabIndex={-1}>
          <Guard>
            <View />
          </Guard>
        </Tabs.Content>
      ))}
    </Tabs.Root>
  );
}
