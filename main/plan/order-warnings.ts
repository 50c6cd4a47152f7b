/** What other programs will make of an export's channel order. */
import { layoutLabel } from '../../dsp/core/layouts.ts';
import { inOrder, maskOf } from '../files/audio/channel-order.ts';
import type { OutputPlan } from './output.ts';

export function orderWarnings({ path, options, format, layout }: OutputPlan): string[] {
  // A video's writer orders and labels its track as the codec needs, and warns if it cannot.
  if (options.split || format.writes.isVideo) return [];
  // ADM names every track, so its order cannot be mistaken.
  if (options.adm !== 'none') return [];
  const subject = path === '-' ? 'The output' : `"${path}"`;
  const stored = inOrder(options.order, layout);
  const mask = maskOf(stored, options.surrounds);
  const isReordered = stored.order.some((place, channel) => place !== channel);
  const warnings: string[] = [];
  if (options.order === 'wav' && /^9\.1\.\d$/.test(layout.name)) {
    warnings.push(
      `${subject} is ${layout.name} in Periphon's own order, which no other program uses; for them, write Dolby's order (--order atmos).`,
    );
  }
  if (format.writes.hasFixedOrder && mask === 0 && layout.speakers.length > 2) {
    const [content, fix] = isReordered
      ? [`in ${options.order === 'film' ? 'film' : 'Atmos'} order`, 'write WAV order, or a WAV']
      : [layoutLabel(layout), 'write a WAV'];
    warnings.push(
      `${subject} is ${content}, but other programs take every ${format.label} to be in its usual order, and will play it on the wrong speakers; ${fix}.`,
    );
  }
  if (options.surrounds === 'back' && mask === maskOf(stored) && layout.name !== 'quad') {
    warnings.push(
      `The surrounds setting (--surrounds) has no effect on ${layoutLabel(layout)}${isReordered ? ' in this order' : ''}; it relabels 5.0, 5.1, 5.1.2 and 5.1.4 in WAV order.`,
    );
  }
  return warnings;
}
