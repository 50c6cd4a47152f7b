/** The WebAssembly side of the program: one memory, shared by the FFT and our own kernels. */
import { decodeBase64 } from '../core/base64.ts';
import { FFT_BASE64, FFT_EXPORTS, KERNELS_BASE64, type Kernels, STATIC_DATA } from './generated/binaries.ts';

/**
 * Growing a WebAssembly memory detaches every view of it, so it is grown once, before any view exists.
 * Pages that are never touched take no physical memory.
 */
export const HEAP_BYTES = 512 * 2 ** 20;
const PAGE_BYTES = 65536;

interface Pffft {
  memory: WebAssembly.Memory;
  start(): void;
  aligned_malloc(bytes: number): number;
  aligned_free(pointer: number): void;
  new_setup(size: number, complex: 0 | 1): number;
  transform(setup: number, input: number, output: number, work: number, backward: 0 | 1): void;
}

function instantiate(base64: string, imports: WebAssembly.Imports): WebAssembly.Exports {
  return new WebAssembly.Instance(new WebAssembly.Module(decodeBase64(base64)), imports).exports;
}

function startPffft(): Pffft {
  const failAssertion = (): never => {
    throw new Error('The FFT was given a size or a buffer that it cannot use.');
  };
  const refuseGrowth = (): number => 0;
  const copy = (to: number, from: number, bytes: number): void => {
    new Uint8Array(fft.memory.buffer).copyWithin(to, from, from + bytes);
  };
  // The import names are those of the pinned, minified build.
  const exports = instantiate(FFT_BASE64, { a: { a: failAssertion, b: refuseGrowth, c: copy } });
  const named = Object.entries(FFT_EXPORTS).map(([name, minified]) => [name, exports[minified]]);
  const fft: Pffft = Object.fromEntries(named);
  fft.memory.grow((HEAP_BYTES - fft.memory.buffer.byteLength) / PAGE_BYTES);
  fft.start();
  // The first allocation is never freed: it covers the range where the kernels keep their constants.
  if (fft.aligned_malloc(STATIC_DATA.endBytes) > STATIC_DATA.startBytes) {
    throw new Error("The FFT's heap starts above the kernels' constants.");
  }
  return fft;
}

export const pffft: Pffft = startPffft();
export const heap: ArrayBuffer = pffft.memory.buffer;

/** Starts a compiled AssemblyScript module on the shared memory. */
export function loadKernels<Functions>(base64: string): Functions {
  return instantiate(base64, { env: { memory: pffft.memory } }) as unknown as Functions;
}

/** The functions of `assembly/`. A pointer is the `byteOffset` of an array from an `Arena`. */
export const kernels: Kernels = loadKernels(KERNELS_BASE64);
