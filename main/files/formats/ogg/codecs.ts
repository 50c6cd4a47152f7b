/** Vorbis and Opus, a packet at a time, through libvorbis and libopus. */
import { checkAudioLimits } from '../../../../dsp/core/limits.ts';
import { storedAsAmbix } from '../../audio/ambisonic-formats.ts';
import { type StoredLayout, storedFromNames } from '../../audio/channel-order.ts';
import { damaged, ForeignEncoding } from '../../audio/decoder.ts';
import type { ByteInput } from '../../io/bytes.ts';
import { untilCompiled } from '../../io/until-compiled.ts';

interface Decoded {
  readonly channelData: readonly Float32Array[];
  readonly samplesDecoded: number;
}

export interface PacketDecoder {
  decode(packets: Buffer[]): Promise<Decoded>;
  free(): void;
}

export interface OggCodec {
  readonly format: string;
  readonly sampleRate: number;
  readonly channels: number;
  readonly stored: StoredLayout | null;
  readonly headerCount: number;
  readonly delayFrames: number;
  /** A fresh decoder, from the stream's header packets. */
  start(headers: readonly Buffer[]): Promise<PacketDecoder>;
}

/** By channel count. Opus shares it. */
const VORBIS_ORDERS = [
  'C',
  'L R',
  'L C R',
  'L R Ls Rs',
  'L C R Ls Rs',
  'L C R Ls Rs LFE',
  'L C R Ls Rs Cs LFE',
  'L C R Ls Rs Lb Rb LFE',
];

const inVorbisOrder = (channels: number): StoredLayout | null =>
  storedFromNames(VORBIS_ORDERS[channels - 1]?.split(' ') ?? []);

async function startVorbis([identification, , vorbisSetup]: readonly Buffer[]): Promise<PacketDecoder> {
  const { OggVorbisDecoder } = await import('@wasm-audio-decoders/ogg-vorbis');
  const decoder = new OggVorbisDecoder();
  await untilCompiled(decoder.ready);
  // The library takes parsed pages. These are the fields of one that it reads.
  const decode = (packets: Buffer[], data: Uint8Array = Uint8Array.of(0)): Promise<Decoded> => {
    const page = { data, codecFrames: packets.map((packet) => ({ data: packet, header: { vorbisSetup } })) };
    return decoder.decodeOggPages([page] as unknown as Parameters<typeof decoder.decodeOggPages>[0]);
  };
  await decode([], identification);
  return { decode, free: () => decoder.free() };
}

function describeVorbis(input: ByteInput, header: Buffer): OggCodec {
  if (header.length < 30) throw damaged(input, 'its header is cut off');
  const [channels, sampleRate] = [header[11], header.readUInt32LE(12)];
  checkAudioLimits(input.subject, sampleRate, channels);
  const stored = inVorbisOrder(channels);
  return { format: 'Ogg Vorbis', sampleRate, channels, stored, headerCount: 3, delayFrames: 0, start: startVorbis };
}

/** RFC 7845. */
function describeOpus(input: ByteInput, header: Buffer): OggCodec {
  const [channels, family] = [header[9], header[18]];
  if (header.length < (family === 0 ? 19 : 21 + channels) || family === undefined)
    throw damaged(input, 'its header is cut off');
  checkAudioLimits(input.subject, 48000, channels);
  if (family === 3) throw new ForeignEncoding('Opus with a projection matrix');
  const [streamCount, coupledStreamCount] = family === 0 ? [1, channels - 1] : [header[19], header[20]];
  const channelMappingTable = family === 0 ? [0, 1].slice(0, channels) : [...header.subarray(21, 21 + channels)];
  const isMapped = channelMappingTable.every((index) => index === 255 || index < streamCount + coupledStreamCount);
  if (!isMapped || streamCount < 1 || streamCount > channels || coupledStreamCount > streamCount)
    throw damaged(input, 'its channel mapping makes no sense');
  const gain = 10 ** (header.readInt16LE(16) / 256 / 20);
  const start = async (): Promise<PacketDecoder> => {
    const { OpusDecoder } = await import('opus-decoder');
    const decoder = new OpusDecoder({ channels, streamCount, coupledStreamCount, channelMappingTable });
    await untilCompiled(decoder.ready);
    return {
      async decode(packets): Promise<Decoded> {
        const decoded = decoder.decodeFrames(packets);
        if (gain !== 1) for (const row of decoded.channelData) for (let n = 0; n < row.length; n++) row[n] *= gain;
        return decoded;
      },
      free: () => decoder.free(),
    };
  };
  const stored = family <= 1 ? inVorbisOrder(channels) : family === 2 ? storedAsAmbix(channels) : null;
  return {
    format: 'Opus',
    sampleRate: 48000,
    channels,
    stored,
    headerCount: 2,
    delayFrames: header.readUInt16LE(10),
    start,
  };
}

/** From a stream's first packet. */
export function describeCodec(input: ByteInput, header: Buffer): OggCodec {
  if (header.toString('latin1', 0, 7) === '\x01vorbis') return describeVorbis(input, header);
  if (header.toString('latin1', 0, 8) === 'OpusHead') return describeOpus(input, header);
  throw new ForeignEncoding('an Ogg file of neither Vorbis nor Opus');
}
