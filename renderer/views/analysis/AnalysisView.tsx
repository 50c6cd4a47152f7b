import { type ReactElement, useState } from 'react';
import { create } from 'zustand';
import { Segmented } from '../../controls/Segmented.tsx';
import { Select } from '../../controls/Select.tsx';
import { selectStage, useSelectedStage } from '../../store/chain.ts';
import { useStageViews } from '../stage-views/use-stage-views.tsx';
import { CorrelationFigure } from './CorrelationFigure.tsx';
import { LoudnessFigure } from './LoudnessFigure.tsx';
import { SpectrumFigure } from './SpectrumFigure.tsx';
import './analysis.css';

const SIGNAL = { value: 'signal', label: 'Signal', help: 'Spectra, correlation and loudness.' };
/** More pages than this are listed in a menu. */
const MOST_SEGMENTS = 4;

/** Kept while another tab is shown. It holds until another stage is selected in the chain. */
const useChoice = create<{ id: string; selectedStage: number | null } | null>(() => null);

export function AnalysisView(): ReactElement {
  const views = useStageViews();
  const selectedStage = useSelectedStage();
  const [first] = useState({ id: SIGNAL.value, selectedStage });
  const choice = useChoice() ?? first;
  const view = views.find(({ id, stageIndex }) =>
    choice.selectedStage === selectedStage ? id === choice.id : stageIndex === (selectedStage ?? -1),
  );
  const choose = (id: string): void => {
    const stageIndex = views.find((other) => other.id === id)?.stageIndex ?? null;
    if (stageIndex !== null) selectStage(stageIndex);
    useChoice.setState({ id, selectedStage: stageIndex ?? selectedStage });
  };
  const options = [SIGNAL, ...views.map(({ id, label }) => ({ value: id, label }))];
  const Chooser = options.length > MOST_SEGMENTS ? Select : Segmented;

  return (
    <div className="view">
      {views.length > 0 && (
        <div className="row">
          <Chooser label="What to analyse" value={view?.id ?? SIGNAL.value} options={options} onChange={choose} />
        </div>
      )}
      {view?.element ?? (
        <div className="figure-grid">
          <SpectrumFigure />
          <CorrelationFigure />
          <LoudnessFigure />
        </div>
      )}
    </div>
  );
}
