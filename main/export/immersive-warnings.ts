/** What an export changes or loses of an immersive source, and what its maker should know of an immersive result. */
import { layoutLabel } from '../../dsp/core/layouts.ts';
import type { Programme } from '../render/programme.ts';

export function immersiveWarnings({ source, output, design, metadata, audition }: Programme, gainDb: number): string[] {
  const { options, layout } = output;
  const name = `"${source.info.name}"`;
  const warnings = [...(audition?.warnings ?? [])];
  if (source.metadata.adm && !metadata.adm && design.stages.length === 0) {
    warnings.push(
      `The ADM of ${name} is kept only in one whole WAV in its own channel order, so this export has bare tracks; to render them to speakers, use --decode-to.`,
    );
  }
  if (metadata.adm && audition?.statesLoudness && gainDb !== 0) {
    warnings.push(
      `The ADM of ${name} states a loudness, which was copied as it is and is now ${Math.abs(gainDb).toFixed(1)} dB out.`,
    );
  }
  if (options.adm !== 'none' && !metadata.adm && source.info.immersive?.objectCount) {
    warnings.push(
      `The objects of ${name} were rendered to ${layoutLabel(source.layout)}, so they no longer move in the new ADM; a plain conversion keeps them.`,
    );
  }
  const isUpmix = source.layout.speakers.length <= 2 && layout.speakers.length > 2 && !source.info.immersive;
  if (isUpmix && options.delivery === 'immersive-music') {
    warnings.push(`Apple Music does not accept Atmos that was made from a stereo mix, as this was from ${name}.`);
  }
  return warnings;
}
