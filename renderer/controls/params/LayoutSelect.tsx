import type { ReactElement } from 'react';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import { STANDARD_LAYOUTS } from '../../../dsp/core/layouts.ts';
import { askText } from '../../store/questions.ts';
import { useSettings } from '../../store/settings.ts';
import { type Option, Select } from '../Select.tsx';

interface LayoutSelectProps {
  readonly label: string;
  readonly value: string;
  readonly help: string;
  /** Listed first: "automatic", say. */
  readonly extraOptions?: readonly Option[];
  /** Lists only the layouts with this many channels. */
  readonly channelCount?: number;
  onChange(layout: string): void;
}

const TYPE_ONE = '…';

function countOf(layout: string): number {
  try {
    return parseLayout(layout).speakers.length;
  } catch {
    return 0;
  }
}

export function LayoutSelect(props: LayoutSelectProps): ReactElement {
  const { label, value, help, extraOptions = [], channelCount, onChange } = props;
  const saved = useSettings((settings) => settings.layouts);
  const known = [
    ...STANDARD_LAYOUTS.map(({ name }) => ({ value: name, label: name, group: 'Standard' })),
    ...saved.map(({ name, layout }) => ({ value: layout, label: name, group: 'Saved' })),
  ].filter((option) => channelCount === undefined || countOf(option.value) === channelCount);
  const options = [...extraOptions, ...known].filter(
    (option, index, all) => all.findIndex((other) => other.value === option.value) === index,
  );
  if (!options.some((option) => option.value === value)) {
    options.push({ value, label: `Custom, ${countOf(value)} ch`, group: 'Custom' });
  }

  const typeOne = async (): Promise<void> => {
    const text = await askText({
      title: 'Custom layout',
      label: 'Speakers',
      initial: value,
      hint: 'Join the speakers with +, each as NAME@AZIMUTH/ELEVATION/METRES: L+R+C+Side@100+High@45/30.',
      confirm: 'Use',
      check: parseLayout,
    });
    if (text !== null) onChange(parseLayout(text).name);
  };

  return (
    <Select
      label={label}
      value={value}
      help={help}
      options={[...options, { value: TYPE_ONE, label: 'Type a layout…', group: 'Custom' }]}
      onChange={(choice): void => (choice === TYPE_ONE ? void typeOne() : onChange(choice))}
    />
  );
}
