/** Bundles the window for Chromium 114 and later. */
import { join } from 'node:path';
import { build as bundle, type Plugin } from 'vite';
import { writeLicences } from './licences.ts';
import { ROOT } from './staleness.mjs';

/** The window reads the stages' declarations and never runs them, so their lazily loaded processors stay out. */
const withoutProcessors: Plugin = {
  name: 'without-processors',
  enforce: 'pre',
  load: (id: string): string | null => (/dsp\/stages\/[^/]+\/processor\.ts$/.test(id) ? '' : null),
};

export async function build(): Promise<void> {
  await bundle({
    configFile: false,
    root: join(ROOT, 'renderer'),
    base: './',
    logLevel: 'warn',
    plugins: [writeLicences(['@fontsource-variable/inter']), withoutProcessors],
    build: {
      outDir: join(ROOT, 'dist/renderer'),
      emptyOutDir: true,
      target: 'chrome114',
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      // Libraries mark modules with "use client", which means nothing outside a server framework.
      rolldownOptions: {
        onLog: (level, log, print) => (log.code === 'MODULE_LEVEL_DIRECTIVE' ? undefined : print(level, log)),
      },
    },
  });
}
