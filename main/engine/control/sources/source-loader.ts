import { messageOf } from '../../../../dsp/core/errors.ts';
import type { Playback } from '../../../api/schemas/engine.ts';
import { sourceSettingsShape } from '../../../api/schemas/source-settings.ts';
import { identifyFiles } from '../../../files/identify.ts';
import { type FileIdentity, identityKey } from '../../../plan/file-identity.ts';
import { stemSettingsOf } from '../../../plan/mix.ts';
import { NO_SOURCE_FORMAT, type RenderRequest } from '../../../plan/plan.ts';
import type { SignalFormat } from '../../../plan/processing.ts';
import type { DeviceScan } from '../../devices/scan.ts';
import { WorkerClient } from '../workers/calls.ts';
import type { reader } from '../workers/reader.ts';
import { type OpenSource, openFile, openLive, openMix } from './open-source.ts';

type Sources = Pick<Playback, 'source' | 'stems'>;

/** A source's chain, gain and markers change without opening it again. */
const NOT_FOR_OPENING = new Set(['id', ...Object.keys(sourceSettingsShape).filter((key) => key !== 'startS')]);

export const isMix = ({ stems }: Sources): boolean => (stems?.length ?? 0) > 0;

/** `decodeTo` follows the chain, and must not have a file reopened that it does nothing to. */
const keyOf = (sources: Sources, decodes: boolean): string =>
  JSON.stringify(isMix(sources) ? sources.stems : sources.source, (key, value) =>
    NOT_FOR_OPENING.has(key) || (key === 'decodeTo' && !decodes) ? undefined : value,
  );

/** Holds the one source that is open, or the reason that it would not open. */
export class SourceLoader {
  open: OpenSource | null = null;
  isLive = false;
  private readonly worker = new WorkerClient<typeof reader>('engine-reader');
  private loaded: Sources = { source: null };
  private refusal: string | null = null;
  /** The files that were asked for, so that one which would not open is tried again once it is there or whole. */
  private named: readonly FileIdentity[] = [];

  get format(): SignalFormat {
    return this.open?.track.format ?? NO_SOURCE_FORMAT;
  }

  get problem(): string | null {
    return this.open?.failure ? messageOf(this.open.failure) : this.refusal;
  }

  /** As the plan takes them. A file that failed while it played keeps its format. */
  tracksFor(sources: Sources): RenderRequest['tracks'] {
    const { open, problem } = this;
    // Until another list of stems is open, this one keeps the settings that it was opened with.
    const settings = this.holds(sources) ? stemSettingsOf(sources.stems ?? []) : [];
    const tracks = open?.stems?.map((track, index) =>
      'error' in track ? track : { ...track, stem: settings[index] ?? track.stem },
    );
    return [...(tracks ?? (open ? [open.track] : [])), ...(problem === null ? [] : [{ error: problem }])];
  }

  /** Where the chosen source is among the stems that have opened, or -1. */
  shownStem({ source, stems = [] }: Sources): number {
    const opened = stems.filter((_, index) => 'format' in (this.open?.stems?.[index] ?? {}));
    return opened.findIndex(({ id }) => id === source?.id);
  }

  async hasChangedOnDisk(): Promise<boolean> {
    const files = [...this.named, ...(this.open?.track.files ?? [])];
    return identityKey(await identifyFiles(files.map(({ path }) => path))) !== identityKey(files);
  }

  holds(sources: Sources): boolean {
    const { open } = this;
    const decodes = !open || (open.stems ?? [open.track]).some((track) => 'error' in track || track.isImmersive);
    return keyOf(sources, decodes) === keyOf(this.loaded, decodes);
  }

  async load(sources: Sources, scan: () => DeviceScan): Promise<void> {
    const { source, stems = [] } = sources;
    await this.open?.close();
    this.open = null;
    this.refusal = null;
    this.loaded = sources;
    this.isLive = !isMix(sources) && source?.kind === 'live';
    const wanted = isMix(sources) ? stems : [source];
    this.named = await identifyFiles(wanted.flatMap((each) => (each?.kind === 'file' ? [each.path] : [])));
    try {
      if (isMix(sources)) this.open = await openMix(stems, this.worker);
      else if (source)
        this.open = source.kind === 'live' ? openLive(source, scan) : await openFile(source, this.worker);
    } catch (error) {
      this.refusal = messageOf(error);
    }
  }
}
