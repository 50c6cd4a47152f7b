import type { Context, Handlers } from './context.ts';

export function exportHandlers({ queue }: Context): Handlers<'export'> {
  return {
    'export.start': ({ request }) => queue.start(request),
    'export.cancel': ({ id }) => queue.cancel(id),
    'export.clearFinished': () => queue.clearFinished(),
  };
}
