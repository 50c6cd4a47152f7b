/** What `--adm` needs of an export. */
import { UsageError } from '../../dsp/core/errors.ts';
import { isLfe, layoutLabel } from '../../dsp/core/layouts.ts';
import { isBinaural } from '../../dsp/core/plan.ts';
import { MASTER_FORMAT } from './delivery.ts';
import type { OutputPlan } from './output.ts';
import type { ProcessingPlan } from './processing.ts';

function obstacleTo({ options, format, layout, sampleRate }: OutputPlan, processing: ProcessingPlan): string | null {
  if (format.id !== 'wav') return `ADM is kept only in WAV, not in ${format.label}; write a .wav file`;
  if (options.split) return 'ADM is one file, so it cannot be split; leave out --split';
  if (options.order !== 'wav') return 'ADM has a channel order of its own; leave out --order';
  if (isBinaural(processing))
    return 'ADM would label this binaural mix as speakers; export it before the binaural stage';
  if (layout.kind === 'tracks' || (layout.kind && options.adm === 'atmos')) {
    return `There are no speakers in ${layoutLabel(layout)} for ADM to describe; give a layout (--input-layout or --decode-to)`;
  }
  if (options.adm !== 'atmos') return null;
  if (layout.speakers.filter(isLfe).length > 1) return 'An Atmos master has only one LFE; remove the others';
  if (options.depth !== MASTER_FORMAT.depth) return 'An Atmos master is 24-bit; use that depth';
  return sampleRate === MASTER_FORMAT.sampleRate ? null : 'An Atmos master is 48 kHz; use that rate';
}

export function checkAdm(output: OutputPlan, processing: ProcessingPlan): UsageError | null {
  const obstacle = output.options.adm === 'none' ? null : obstacleTo(output, processing);
  return obstacle ? new UsageError(`${obstacle}, or export without ADM (--no-adm).`) : null;
}
