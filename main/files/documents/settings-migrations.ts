/** A migration gets unchecked JSON. It leaves what it cannot read as it is, for the schema to name. */
import { outputSchema } from '../../api/schemas/monitor.ts';
import { studioFromRoutes } from '../../plan/studio/from-routes.ts';

type Body = Record<string, unknown>;

/** Version 1 kept a route for each device and layout. They become speaker sets, and the headphones' outputs. */
export function settingsToVersion2(body: Body): Body {
  const { data: output } = outputSchema.safeParse(body.output ?? {});
  return output ? { ...body, studio: studioFromRoutes(output) } : body;
}
