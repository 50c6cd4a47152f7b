/** What `import … from 'periphon'` gives. Every name here is a promise to the library's users. */
export { type Chain, type ChainSetup, createChain } from './core/chain.ts';
export { PeriphonError, UsageError } from './core/errors.ts';
export { type FoldDownLevels, foldDownMatrix } from './core/fold-down.ts';
export { parseLayout } from './core/layout-text.ts';
export { channelNames, type Layout, type Speaker, STANDARD_LAYOUTS } from './core/layouts.ts';
export type { FileKind, Param, ParamValue, ParamValues } from './core/params.ts';
export { type ChainPlan, type PlannedStage, planChain } from './core/plan.ts';
export { type RenderedBuffers, renderBuffers } from './core/render-buffers.ts';
export { type StageDeclaration, type StageFiles, StageFitError, type StageSpec } from './core/stage.ts';
export { formatStage, parseStage } from './core/stage-text.ts';
export { Arena } from './kernels/arena.ts';
export { LoudnessMeter } from './meters/loudness.ts';
export { PeakMeter } from './meters/peak.ts';
export { STAGES } from './stages/index.ts';
