/** Everything behind the window, whichever transport carries its messages. */
import { z } from 'zod';
import { messageOf, PeriphonError } from '../../dsp/core/errors.ts';
import { isNestedTooDeep, TOO_DEEP } from '../../dsp/core/nesting.ts';
import { Engine } from '../engine/supervisor/supervisor.ts';
import { HeadTracker } from '../engine/supervisor/tracker.ts';
import { ExportQueue } from '../export/queue.ts';
import { Recovery } from '../files/documents/recovery.ts';
import type { SettingsFile } from '../files/documents/settings.ts';
import { COMMANDS, type CommandName, type EventMessage, type Reply } from './contract.ts';
import { describeIssue } from './describe-issue.ts';
import { appHandlers } from './handlers/app.ts';
import { browsingHandlers } from './handlers/browsing.ts';
import type { Context, Emit, Handlers } from './handlers/context.ts';
import { documentHandlers } from './handlers/documents.ts';
import { exportHandlers } from './handlers/exports.ts';
import { pictureHandlers } from './handlers/picture.ts';
import { playbackHandlers, silence } from './handlers/playback.ts';
import { sourceHandlers } from './handlers/sources.ts';
import type { Host } from './host.ts';

const requestSchema = z.object({ id: z.number(), command: z.string().max(100), args: z.unknown().optional() });

export class Workstation {
  private readonly closing = new AbortController();
  private readonly context: Context;
  private readonly handlers: Handlers;

  constructor(host: Host, settings: SettingsFile, send: (message: EventMessage) => void) {
    const emit: Emit = (event, data) => send({ event, data } as EventMessage);
    const engine = new Engine({
      onStatus: (status): void => emit('status', status),
      onMeters: (frame): void => emit('meters', frame),
    });
    const tracker = new HeadTracker({
      onPose: (pose): void => engine.setTrackedPose(pose),
      onStatus: (status): void => emit('tracker', status),
    });
    const queue = new ExportQueue((jobs) => emit('exports', jobs));
    const recovery = new Recovery();
    const context = { host, settings, recovery, engine, tracker, queue, emit, closing: this.closing.signal };
    this.context = context;
    this.handlers = {
      ...appHandlers(context),
      ...browsingHandlers(context),
      ...documentHandlers(context),
      ...sourceHandlers(context),
      ...pictureHandlers(context),
      ...playbackHandlers(context),
      ...exportHandlers(context),
    };
  }

  private async run(command: string, args: unknown): Promise<unknown> {
    if (!Object.hasOwn(COMMANDS, command)) throw new PeriphonError(`There is no command "${command}".`);
    if (isNestedTooDeep(args)) throw new PeriphonError(`${command} was refused, because ${TOO_DEEP}.`);
    const checked = COMMANDS[command as CommandName].safeParse(args ?? {});
    if (!checked.success) throw new PeriphonError(`${command} was refused, because ${describeIssue(checked.error)}.`);
    return (this.handlers[command as CommandName] as (args: unknown) => unknown)(checked.data);
  }

  /** Checks a message and carries it out. One that is not a request at all gets no reply. */
  async answer(message: unknown): Promise<Reply | null> {
    const { data: request } = requestSchema.safeParse(message);
    if (!request) return null;
    try {
      return { id: request.id, result: (await this.run(request.command, request.args)) ?? null };
    } catch (error) {
      if (!(error instanceof PeriphonError)) console.error(error);
      return { id: request.id, error: messageOf(error) };
    }
  }

  /** For when no window is left that could stop the sound. */
  silence(): void {
    silence(this.context);
  }

  async close(): Promise<void> {
    const { settings, recovery, engine, tracker, queue } = this.context;
    this.closing.abort();
    await Promise.allSettled([settings, recovery, engine, tracker, queue].map((part) => part.close()));
  }
}
