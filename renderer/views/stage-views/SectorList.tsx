import { Plus, Trash2 } from 'lucide-react';
import type { ReactElement } from 'react';
import { MAX_CHANNELS } from '../../../dsp/core/limits.ts';
import { MIN_SECTOR_WIDTH_DEG, type Sector } from '../../../dsp/stages/mic-downmix/sectors.ts';
import { Button } from '../../controls/Button.tsx';
import { NumberField } from '../../controls/NumberField.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { Figure } from '../../drawing/Figure.tsx';
import { notify } from '../../store/notices.ts';
import { freeSectorName, gripAt } from './sector-edits.ts';

const CENTRE_SCALE = { min: -180, max: 180, unit: '°', step: 1 };
const WIDTH_SCALE = { min: MIN_SECTOR_WIDTH_DEG, max: 360, unit: '°', step: 1 };
const NEW_WIDTH_DEG = 40;
const NEW_CENTRES_DEG = [30, -30, 90, -90, 150, -150];

export function SectorList({
  sectors,
  onChange,
}: {
  sectors: readonly Sector[];
  onChange(sectors: Sector[]): void;
}): ReactElement {
  const edit = (index: number, change: Partial<Sector>): void =>
    onChange(sectors.with(index, { ...sectors[index], ...change }));
  const rename = (index: number, name: string): void => {
    if (sectors.some((sector, other) => other !== index && sector.name === name))
      notify(`Another sector is named "${name}"; give this one a name of its own.`);
    else if (/^[A-Za-z][\w-]{0,15}$/.test(name)) edit(index, { name });
    else notify(`"${name}" cannot name a sector; use up to 16 letters and digits, starting with a letter.`);
  };
  const add = (): void => {
    const centreDeg = NEW_CENTRES_DEG.find((deg) => !gripAt(sectors, deg)) ?? 0;
    onChange([...sectors, { name: freeSectorName(sectors), centreDeg, widthDeg: NEW_WIDTH_DEG }]);
  };
  return (
    <Figure
      title="Sectors"
      help="Each sector becomes an output that keeps the sound from its directions, and attenuates the rest."
      aside={
        <Button
          icon={Plus}
          variant="quiet"
          label="Add a sector"
          disabled={sectors.length >= MAX_CHANNELS}
          onClick={add}
        />
      }
    >
      {sectors.length === 0 && (
        <p className="sector-hint faint">
          Drag round the plot to draw a sector. Each becomes an output, which attenuates sound from elsewhere.
        </p>
      )}
      {sectors.length > 0 && (
        <div className="sector-headings row tight faint" aria-hidden>
          <span className="grow">Output</span>
          <span>Centre</span>
          <span>Width</span>
        </div>
      )}
      <ul className="sector-list">
        {sectors.map(({ name, centreDeg, widthDeg }, index) => (
          <li key={name} className="row tight">
            <TextField
              label={`Name of sector ${index + 1}`}
              value={name}
              onCommit={(text): void => rename(index, text)}
            />
            <NumberField
              label={`Centre of ${name}`}
              help="Its centre: positive is to the left."
              scale={CENTRE_SCALE}
              value={centreDeg}
              defaultValue={0}
              onChange={(deg): void => edit(index, { centreDeg: deg })}
            />
            <NumberField
              label={`Width of ${name}`}
              help="Its width."
              scale={WIDTH_SCALE}
              value={widthDeg}
              defaultValue={NEW_WIDTH_DEG}
              onChange={(deg): void => edit(index, { widthDeg: deg })}
            />
            <Button
              icon={Trash2}
              variant="quiet"
              label={`Remove ${name}`}
              onClick={(): void => onChange(sectors.toSpliced(index, 1))}
            />
          </li>
        ))}
      </ul>
    </Figure>
  );
}
