import { messageOf } from '../../../dsp/core/errors.ts';
import { parseLayout } from '../../../dsp/core/layout-text.ts';
import type { Source } from '../../api/schemas/sources.ts';
import type { Scan } from '../devices/scan.ts';
import { Caller } from '../workers/calls.ts';
import type { reader } from '../workers/reader.ts';
import type { SourceFormat } from './feed.ts';
import { type OpenSource, openFile, openLive } from './open-source.ts';

/** What the chain and the speaker check are set up for while there is no source. */
const NO_SOURCE: SourceFormat = { sampleRate: 48_000, layout: parseLayout('2.0'), frames: null };

const keyOf = (source: Source | null): string => JSON.stringify(source && { ...source, id: '' });

/** Holds the one source that is open, or the reason that it would not open. */
export class SourceSlot {
  open: OpenSource | null = null;
  isLive = false;
  private readonly worker = new Caller<typeof reader>('engine-reader');
  private key = keyOf(null);
  private refusal: string | null = null;

  get format(): SourceFormat {
    return this.open?.format ?? NO_SOURCE;
  }

  get problem(): string | null {
    return this.open?.failure ? messageOf(this.open.failure) : this.refusal;
  }

  holds(source: Source | null): boolean {
    return keyOf(source) === this.key;
  }

  async load(source: Source | null, scan: () => Scan): Promise<void> {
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
