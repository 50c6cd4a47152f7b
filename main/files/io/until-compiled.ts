/**
 * Waits for a library to compile its WebAssembly. With nothing in its event loop, Node blocks on V8's background
 * tasks, and hangs for good if one of them needs the main thread (nodejs/node#54918); the timer keeps the loop turning.
 */
export function untilCompiled<Library>(ready: Promise<Library>): Promise<Library> {
  const timer = setInterval(() => {}, 1000);
  return ready.finally(() => clearInterval(timer));
}
