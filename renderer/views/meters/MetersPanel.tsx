import { RotateCcw } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../../controls/Button.tsx';
import { figure, signed } from '../../drawing/figures.ts';
import { Readout, type ReadoutProps } from '../../drawing/Readout.tsx';
import { useMix } from '../../store/plan.ts';
import { DialogueGate } from './DialogueGate.tsx';
import { Goniometer } from './Goniometer.tsx';
import { LevelBars } from './LevelBars.tsx';
import { Loudness } from './Loudness.tsx';
import { resetMeters } from './readings.ts';
import './meters.css';

const READOUTS: readonly ReadoutProps[] = [
  {
    name: 'Momentary',
    unit: 'LUFS',
    help: 'Loudness over the last 0.4 s (ITU-R BS.1770).',
    read: ({ loudness }) => figure(loudness.momentaryLufs),
  },
  {
    name: 'Short-term',
    unit: 'LUFS',
    help: 'Loudness over the last 3 s.',
    read: ({ loudness }) => figure(loudness.shortTermLufs),
  },
  {
    name: 'Range',
    unit: 'LU',
    help: 'How far the loudness has varied since the reset (EBU Tech 3342).',
    read: ({ loudness }) => figure(loudness.rangeLu),
  },
  {
    name: 'True peak',
    unit: 'dBTP',
    help: 'The highest peak of any output channel since the reset, between samples too.',
    read: ({ loudness }) => signed(loudness.truePeakDbtp),
    tone: ({ loudness }) => ((loudness.truePeakDbtp ?? 0) > 0 ? 'over' : null),
  },
  {
    name: 'Correlation',
    unit: '',
    help: "Between left and right of the output's stereo fold-down: +1 is mono, and below 0 it cancels in mono.",
    read: ({ correlation }) => signed(correlation, 2),
    tone: ({ correlation }) => ((correlation ?? 0) < 0 ? 'warning' : null),
  },
  {
    name: 'Fold-down null',
    unit: 'dB',
    help: 'The folded-down output minus the input. Below −100 dB, the fold-down is the original. It is not measured for a mix of stems.',
    read: ({ foldDownNullDb }) => figure(useMix.getState().mix ? null : foldDownNullDb, 0),
  },
];

export function MetersPanel(): ReactElement {
  return (
    <>
      <div className="panel-header">
        <h2 className="heading grow">Meters</h2>
        <DialogueGate />
        <Button
          variant="quiet"
          icon={RotateCcw}
          label="Reset meters"
          help="Resets the loudness, the peaks and the over lights."
          onClick={resetMeters}
        />
      </div>
      <div className="meters">
        <LevelBars />
        <Loudness />
        <div className="meters-foot">
          <Goniometer />
          <dl className="readouts">
            {READOUTS.map((readout) => (
              <Readout key={readout.name} {...readout} />
            ))}
          </dl>
        </div>
      </div>
    </>
  );
}
