/** The route of the speaker set or the headphones, as a matrix to edit. */
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Layout } from '../../../dsp/core/layouts.ts';
import type { Matrix } from '../../../dsp/core/params.ts';
import type { Route } from '../../../main/api/schemas/monitor.ts';
import { MAX_DEVICE_OUTPUTS } from '../../../main/api/schemas/studio.ts';
import { activeProfile, activeSpeakerSet } from '../../../main/plan/studio/active.ts';
import { usualRoute } from '../../../main/plan/studio/set-edits.ts';
import { layoutOfSet, routeOfSet, withRoute } from '../../../main/plan/studio/speaker-set.ts';
import { counted, formatLayout } from '../../format.ts';
import { useEngine } from '../../store/engine.ts';
import { editProfile, headphoneRoute } from '../../store/headphones.ts';
import { usePlan } from '../../store/plan.ts';
import { editSpeakerSet, roomInUse } from '../../store/speaker-sets.ts';
import { useStudio } from '../../store/studio.ts';
import { headingsOf, type Sheet } from './sheet.ts';

const LABEL = 'change to the route';

interface Routed {
  readonly name: string;
  readonly layout: Layout;
  readonly route: Route;
  save(route: Route): void;
}

function routedSpeakers(hasSet: boolean): Routed {
  const set = roomInUse();
  const layout = layoutOfSet(set);
  return {
    name: hasSet ? set.name : formatLayout(layout.name),
    layout,
    route: routeOfSet(set),
    save: (route) => editSpeakerSet(LABEL, (room) => withRoute(room, route)),
  };
}

export function useRouteSheet(): Sheet | null {
  const device = useEngine((status) => status.device);
  const studio = useStudio((all) => all);
  // Without a set, the room follows these.
  useEngine((status) => status.route);
  usePlan((plan) => plan.output);
  if (!device) return null;
  const { name, layout, route, save }: Routed =
    studio.listenOn === 'speakers'
      ? routedSpeakers(activeSpeakerSet(studio) !== null)
      : {
          name: activeProfile(studio).name,
          layout: parseLayout('2.0'),
          route: headphoneRoute(),
          save: (own) => editProfile(LABEL, { route: own }),
        };
  const columns = headingsOf(layout);
  const rowCount = Math.min(
    MAX_DEVICE_OUTPUTS,
    Math.max(device.outputs, route.findLastIndex((row) => row.some(Boolean)) + 1),
  );
  const padded = (rows: Matrix): Matrix =>
    Array.from({ length: rowCount }, (_, row) => columns.map((__, column) => rows[row]?.[column] ?? 0));
  const usual = usualRoute(layout, device);
  return {
    id: 'route',
    label: `Device route: ${name} → ${counted(rowCount, 'output')}`,
    stageIndex: null,
    note: 'Which output of the device feeds each speaker. It holds for every layout, and is never exported.',
    rows: Array.from({ length: rowCount }, (_, row) => ({ name: `Out ${row + 1}`, group: null })),
    columns,
    gains: padded(route),
    defaults: padded(usual),
    isEdited: padded(route).join() !== padded(usual).join(),
    maxGain: 1,
    setGains: (gains) => save(gains?.map((row) => [...row]) ?? usual),
  };
}
