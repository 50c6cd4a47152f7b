import type { Engine } from '../../engine/supervisor/supervisor.ts';
import type { HeadTracker } from '../../engine/supervisor/tracker.ts';
import type { ExportQueue } from '../../export/queue.ts';
import type { Recovery } from '../../files/documents/recovery.ts';
import type { SettingsFile } from '../../files/documents/settings.ts';
import type { CommandArgs, CommandName, CommandResult, Events } from '../contract.ts';
import type { Host } from '../host.ts';

type Answer<Name extends CommandName> = CommandResult<Name> extends undefined ? unknown : CommandResult<Name>;

/** A function for each command that starts with one of `Groups`. Its argument has passed the command's schema. */
export type Handlers<Groups extends string = string> = {
  readonly [Name in Extract<CommandName, `${Groups}.${string}`>]: (
    args: CommandArgs<Name>,
  ) => Answer<Name> | Promise<Answer<Name>>;
};

export type Emit = <Name extends keyof Events>(event: Name, data: Events[Name]) => void;

/** What the handlers work with. */
export interface Context {
  readonly host: Host;
  readonly settings: SettingsFile;
  readonly recovery: Recovery;
  readonly engine: Engine;
  readonly tracker: HeadTracker;
  readonly queue: ExportQueue;
  readonly emit: Emit;
  /** Fires when the program ends. */
  readonly closing: AbortSignal;
}
