/** The one contract between the window and the main process, over Electron's IPC or a WebSocket. */

import { z } from 'zod';
import type { FileIdentity } from '../plan/file-identity.ts';
import { idSchema, nameSchema, pathSchema } from './schemas/common.ts';
import { type DeviceList, type EngineStatus, playbackSchema } from './schemas/engine.ts';
import { type ExportJob, exportRequestSchema } from './schemas/export.ts';
import { type MeterFrame, watchSchema } from './schemas/meters.ts';
import type { ObjectPath } from './schemas/objects.ts';
import { type PictureFrame, pictureRequestSchema } from './schemas/picture.ts';
import {
  type ListedPreset,
  type Project,
  presetSchema,
  projectSchema,
  type Settings,
  settingsSchema,
} from './schemas/project.ts';
import { fileSourceSchema, type SourceInfo, type WaveformChunk } from './schemas/sources.ts';
import { type SpeakerSet, speakerSetSchema, studioSchema } from './schemas/studio.ts';
import type { TrackerStatus } from './schemas/tracker.ts';

const nothing = z.strictObject({});
const purposeSchema = z.enum(['audio', 'project', 'head', 'eq', 'cues', 'speakerSet', 'folder']);
export type FilePurpose = z.infer<typeof purposeSchema>;

export const PROJECT_EXTENSION = 'periphon';

/** Whether a path is for `project.open`, which also takes a preset's file, and not for `sources.expand`. */
export function isProjectPath(path: string): boolean {
  return [PROJECT_EXTENSION, 'json'].some((extension) => path.toLowerCase().endsWith(`.${extension}`));
}

/** Every command, with the schema that its argument must pass. */
export const COMMANDS = {
  /** A page that has only lost its link says so: it still holds its project, and must not claim another. */
  'app.hello': z.strictObject({ isReconnect: z.boolean().optional() }),
  /** Tells the shell what to show in the title bar, and whether closing must ask first. */
  'app.setDocument': z.strictObject({ path: pathSchema.nullable(), isDirty: z.boolean() }),
  /** Closes the window without asking again. */
  'app.close': nothing,
  /** The recent files in it are ignored: the main process keeps those, and sends `recents` events. Without `studio`, that stays as it is. */
  'settings.update': z.strictObject({
    settings: settingsSchema.extend({ studio: studioSchema.optional() }),
    /** The studio as this window last knew it, so that another window's changes are kept. */
    studioBefore: studioSchema.optional(),
  }),
  'recents.clear': nothing,

  /** Native dialogs, on the desktop only. A served window browses with `files.list` instead. */
  'dialog.open': z.strictObject({ purpose: purposeSchema, multiple: z.boolean() }),
  'dialog.save': z.strictObject({ purpose: purposeSchema, suggestedPath: pathSchema }),
  /** `null` lists the folder that the program was started in. */
  'files.list': z.strictObject({ folder: pathSchema.nullable(), purpose: purposeSchema }),
  /** Tells whether files have changed since a source was inspected. */
  'files.identify': z.strictObject({ paths: z.array(pathSchema).max(10_000) }),
  'files.reveal': z.strictObject({ path: pathSchema }),

  /** Expands folders, and keeps one file of each set of mono files. */
  'sources.expand': z.strictObject({ paths: z.array(pathSchema).max(10_000) }),
  'sources.inspect': z.strictObject({ source: fileSourceSchema }),
  /** Starts `waveform` events for this source, and ends the scan before it. */
  'sources.scan': z.strictObject({ source: fileSourceSchema }),
  /** A video's frames, as images. One decoding is kept going between requests, until it is closed. */
  'picture.frames': z.strictObject({ request: pictureRequestSchema }),
  'picture.close': nothing,
  /** An ADM source's objects in one stretch of `OBJECT_STRETCH_S`, counted from 0. */
  'sources.objects': z.strictObject({ source: fileSourceSchema, stretch: z.int().min(0).max(1e8) }),

  'devices.list': nothing,
  'playback.set': z.strictObject({ playback: playbackSchema }),
  /** Has the engine reload any file that has changed on disk, without waiting for Play. */
  'playback.refreshFiles': nothing,
  'transport.play': nothing,
  'transport.pause': nothing,
  'transport.seek': z.strictObject({ positionS: z.number().min(0) }),
  'monitor.checkSpeakers': z.strictObject({ running: z.boolean() }),
  /** Records the chain's output to a new file; `null` stops. */
  'monitor.record': z.strictObject({ path: pathSchema.nullable() }),
  'meters.watch': z.strictObject({ watch: watchSchema }),
  'meters.reset': nothing,
  'tracker.recentre': nothing,

  'export.start': z.strictObject({ request: exportRequestSchema }),
  /** `null` cancels every job. */
  'export.cancel': z.strictObject({ id: idSchema.nullable() }),
  'export.clearFinished': nothing,

  'presets.list': nothing,
  'presets.save': z.strictObject({ preset: presetSchema }),
  'presets.delete': z.strictObject({ name: nameSchema }),
  'speakerSet.open': z.strictObject({ path: pathSchema }),
  'speakerSet.save': z.strictObject({ path: pathSchema, speakerSet: speakerSetSchema }),
  'project.open': z.strictObject({ path: pathSchema }),
  'project.save': z.strictObject({ path: pathSchema, project: projectSchema }),
  /** Keeps unsaved work against a crash; a `null` project drops it. */
  'project.keepRecovery': z.strictObject({ path: pathSchema.nullable(), project: projectSchema.nullable() }),
} as const;

export interface Hello {
  readonly version: string;
  readonly host: 'desktop' | 'browser';
  readonly platform: string;
  readonly settings: Settings;
  /** Audio or projects named on the command line. */
  readonly openPaths: readonly string[];
  /** Unsaved work from a run that did not end properly. */
  readonly recovery: { readonly path: string | null; readonly project: Project } | null;
  /** Where to suggest saving when the source gives no folder. */
  readonly defaultFolder: string;
  readonly status: EngineStatus;
  readonly exports: readonly ExportJob[];
  readonly warnings: readonly string[];
}

export interface FolderListing {
  readonly folder: string;
  readonly parent: string | null;
  readonly entries: readonly { readonly name: string; readonly path: string; readonly isFolder: boolean }[];
}

/** The commands that answer with something. */
interface Results {
  'app.hello': Hello;
  /** Empty, or `null`, when the user cancels. */
  'dialog.open': string[];
  'dialog.save': string | null;
  'files.list': FolderListing;
  'files.identify': FileIdentity[];
  'sources.expand': string[];
  'sources.inspect': SourceInfo;
  'picture.frames': PictureFrame[];
  'sources.objects': ObjectPath[];
  'devices.list': DeviceList;
  'presets.list': ListedPreset[];
  'presets.save': ListedPreset[];
  'presets.delete': ListedPreset[];
  'speakerSet.open': SpeakerSet;
  'project.open': Project;
}

export type MenuAction =
  | 'newProject'
  | 'openProject'
  | 'openAudio'
  | 'save'
  | 'saveAs'
  | 'export'
  | 'undo'
  | 'redo'
  | 'togglePlay'
  | 'toStart'
  | 'toggleLoop'
  | 'showShortcuts'
  | 'askToClose';

export interface Events {
  status: EngineStatus;
  meters: MeterFrame;
  waveform: WaveformChunk;
  /** No more of this source's waveform will come. */
  scanFailed: { readonly sourceId: string; readonly message: string };
  exports: readonly ExportJob[];
  tracker: TrackerStatus;
  menu: MenuAction;
  recents: Pick<Settings, 'recentProjects' | 'recentAudio'>;
  /** From a second launch, the system's file manager, or the list of recent files. */
  openPaths: readonly string[];
}

export type CommandName = keyof typeof COMMANDS;
export type CommandArgs<Name extends CommandName> = z.infer<(typeof COMMANDS)[Name]>;
export type CommandResult<Name extends CommandName> = Name extends keyof Results ? Results[Name] : undefined;

/** The messages, the same on both transports. */
export interface Request {
  readonly id: number;
  readonly command: CommandName;
  readonly args: unknown;
}
export type Reply = { readonly id: number; readonly result: unknown } | { readonly id: number; readonly error: string };
export type EventMessage = {
  [Name in keyof Events]: { readonly event: Name; readonly data: Events[Name] };
}[keyof Events];

/** What the desktop's preload script offers as `window.periphon`. */
export interface DesktopBridge {
  send(request: Request): void;
  listen(listener: (message: Reply | EventMessage) => void): void;
  pathOf(file: File): string;
}

/** A served window's routes. Each takes the page's `token` as a query parameter. */
export const ROUTES = {
  socket: '/api',
  /** POST a dropped file's bytes with `name`; the answer is `{ path }`. */
  upload: '/upload',
  /** GET a file that this run has exported, by `path`. */
  download: '/download',
} as const;
