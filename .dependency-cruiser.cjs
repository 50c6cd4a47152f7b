/** Holds the direction of imports that docs/architecture.md describes. */
const PORTABLE = [
  '^main/files/audio/(channel-order|ambisonic-formats)\\.ts$',
  // The parts of main/ that the window runs too.
  '^main/api/(contract\\.ts|schemas/)',
  '^main/plan/',
  '^main/files/formats/(index|format|[^/]+/format)\\.ts$',
];

module.exports = {
  forbidden: [
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only', 'dynamic-import'] } },
    },
    {
      name: 'dsp-stands-alone',
      severity: 'error',
      from: { path: '^dsp/' },
      to: { path: '^(main|renderer|scripts|tests)/|node_modules/electron/' },
    },
    {
      name: 'no-node-in-dsp-or-renderer',
      severity: 'error',
      from: { path: ['^(dsp|renderer|main/engine/realtime)/', ...PORTABLE] },
      to: { dependencyTypes: ['core'] },
    },
    {
      name: 'main-knows-no-renderer',
      severity: 'error',
      from: { path: '^main/' },
      to: { path: '^(renderer|scripts|tests)/' },
    },
    {
      name: 'electron-only-in-desktop',
      severity: 'error',
      from: { pathNot: '^main/desktop/' },
      to: { path: 'node_modules/electron/' },
    },
    {
      name: 'renderer-sees-only-the-portable-parts',
      severity: 'error',
      from: { path: ['^renderer/', ...PORTABLE] },
      to: { path: '^main/', pathNot: PORTABLE },
    },
    {
      name: 'the-audio-loop-knows-no-control',
      severity: 'error',
      from: { path: '^main/engine/realtime/' },
      to: { path: '^main/(engine/(control|supervisor)|files|render|export)/' },
    },
    {
      name: 'only-the-protocol-crosses-processes',
      severity: 'error',
      from: { path: '^main/', pathNot: '^main/engine/(control|realtime)/' },
      to: { path: '^main/engine/(control|realtime)/' },
    },
    {
      name: 'renderer-runs-no-audio',
      severity: 'error',
      from: { path: '^renderer/' },
      to: { path: '^dsp/(kernels/|core/chain|stages/[^/]+/processor)' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules' },
    exclude: { path: '/generated/' },
    tsPreCompilationDeps: true,
    preserveSymlinks: true,
  },
};
