import { messageOf } from '../../../../dsp/core/errors.ts';
import type { Source } from '../../../api/schemas/sources.ts';
import { identifyFiles } from '../../../files/identify.ts';
import { identityKey } from '../../../plan/file-identity.ts';
import { NO_SOURCE_FORMAT, type RenderRequest } from '../../../plan/plan.ts';
import type { SignalFormat } from '../../../plan/processing.ts';
import type { DeviceScan } from '../../devices/scan.ts';
import { WorkerClient } from '../workers/calls.ts';
import type { reader } from '../workers/reader.ts';
import { type OpenSource, openFile, openLive } from './open-source.ts';

const keyOf = (source: Source | null): string => JSON.stringify(source && { ...source, id: '' });

/** Holds the one source that is open, or the reason that it would not open. */
export class SourceLoader {
  open: OpenSource | null = null;
  isLive = false;
  private readonly worker = new WorkerClient<typeof reader>('engine-reader');
  private key = keyOf(null);
  private refusal: string | null = null;

  get format(): SignalFormat {
    return this.open?.track.format ?? NO_SOURCE_FORMAT;
  }

  get problem(): string | null {
    return this.open?.failure ? messageOf(this.open.failure) : this.refusal;
  }

  /** As the plan takes them. A file that failed while it played keeps its format. */
  get tracks(): RenderRequest['tracks'] {
    return [...(this.open ? [this.open.track] : []), ...(this.problem === null ? [] : [{ error: this.problem }])];
  }

  async hasChangedOnDisk(): Promise<boolean> {
    const files = this.open?.track.files ?? [];
    return identityKey(await identifyFiles(files.map(({ path }) => path))) !== identityKey(files);
  }

  holds(source: Source | null): boolean {
    return keyOf(source) === this.key;
  }

  async load(source: Source | null, scan: () => DeviceScan): Promise<void> {
    await this.open?.close();
    this.open = null;
    this.refusal = null;
    this.key = keyOf(source);
    this.isLive = source?.kind === 'live';
    try {
      if (source) this.open = source.kind === 'live' ? openLive(source, scan) : await openFile(source, this.worker);
    } catch (error) {
      this.refusal = messageOf(error);
    }
  }
}
