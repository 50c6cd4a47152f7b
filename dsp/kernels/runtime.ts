/** The WebAssembly side of the program: the kernels, and the one memory that they share. */
import { decodeBase64 } from '../core/base64.ts';
import { Allocator } from './allocator.ts';
import { KERNELS_BASE64, type Kernels, STATIC_DATA } from './generated/binaries.ts';

/**
 * Growing a WebAssembly memory detaches every view of it, so it has its full size from the start.
 * Pages that are never touched take no physical memory.
 */
export const HEAP_BYTES = 512 * 2 ** 20;
const PAGE_COUNT = HEAP_BYTES / 65536;

const memory = new WebAssembly.Memory({ initial: PAGE_COUNT, maximum: PAGE_COUNT });
export const heap: ArrayBuffer = memory.buffer;
export const allocator: Allocator = new Allocator(STATIC_DATA.endBytes, HEAP_BYTES);

/** Starts a compiled AssemblyScript module on the shared memory. */
export function loadKernels<Functions>(base64: string): Functions {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(decodeBase64(base64)), { env: { memory } });
  // V8 keeps an instance's exports in a hash table, and would look one up at every call. A prototype's it resolves once.
  return Object.create({ ...exports });
}

/** The functions of `assembly/`. A pointer is the `byteOffset` of an array from an `Arena`. */
export const kernels: Kernels = loadKernels(KERNELS_BASE64);
