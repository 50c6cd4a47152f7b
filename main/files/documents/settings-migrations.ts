/** A migration gets unchecked JSON. It leaves what it cannot read as it is, for the schema to name. */
import { outputSchema } from '../../api/schemas/monitor.ts';
import { trackerSchema } from '../../api/schemas/tracker.ts';
import { studioFromRoutes } from '../../plan/studio/from-routes.ts';

type Body = Record<string, unknown>;

/** Version 1 read opentrack's yaw and OSC's pitch backwards. A switch that made up for that would now cause it. */
function withoutMakeshiftInvert(body: Body): Body {
  const { data: tracker } = trackerSchema.safeParse(body.tracker);
  if (!tracker) return body;
  // A tracker that is switched off may have been of either kind.
  const invertYaw = tracker.invertYaw && tracker.protocol === 'osc';
  const invertPitch = tracker.invertPitch && tracker.protocol === 'opentrack';
  return { ...body, tracker: { ...tracker, invertYaw, invertPitch } };
}

/** Version 1 kept a route for each device and layout. They become speaker sets, and the headphones' outputs. */
export function settingsToVersion2(old: Body): Body {
  const body = withoutMakeshiftInvert(old);
  const { data: output } = outputSchema.safeParse(body.output ?? {});
  return output ? { ...body, studio: studioFromRoutes(output) } : body;
}
