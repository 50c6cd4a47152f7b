import { declareStage, type StageDeclaration } from '../../core/stage.ts';
import { ROOM_PARAMS, unusedRoomParams } from './rooms.ts';

export const room: StageDeclaration = declareStage({
  type: 'room',
  label: 'Room',
  summary: 'Adds a simulated room, with echoes of its own from every speaker.',
  shape: 'any → same',
  abilities: { isCostly: true, keepsChannels: true },
  params: ROOM_PARAMS,
  outputLayout: (_values, input) => input,
  unusedParams: (_values, input) => unusedRoomParams(input),
  load: () => import('./processor.ts'),
});
