/** The speech networks' weights. They take 2.5 MB, so they are loaded only when they are used. */
import { decodeBase64 } from '../../core/base64.ts';
import { Arena } from '../../kernels/arena.ts';

/** Plain data, so that the audio thread can be handed weights that another thread has decoded. */
export interface SpeechWeights {
  readonly dtln: Uint8Array;
  readonly detector: Uint8Array;
}

let decoded: Promise<SpeechWeights> | undefined;
let resident: SpeechWeights | undefined;

export function loadSpeechWeights(): Promise<SpeechWeights> {
  decoded ??= import('./generated/weights.ts').then(({ DTLN_BASE64, SILERO_BASE64 }) => ({
    dtln: decodeBase64(DTLN_BASE64),
    detector: decodeBase64(SILERO_BASE64),
  }));
  return decoded;
}

/** The weights in the kernels' memory. One copy serves every network for the life of the thread. */
export function residentWeights(weights: SpeechWeights): SpeechWeights {
  if (!resident) {
    const arena = new Arena();
    resident = { dtln: arena.bytes(weights.dtln.length), detector: arena.bytes(weights.detector.length) };
    resident.dtln.set(weights.dtln);
    resident.detector.set(weights.detector);
  }
  return resident;
}
