/** Each stem of a mix as a file of its own. They get the mix's one gain, so that they still sum to it. */
import { PeriphonError } from '../../../dsp/core/errors.ts';
import { abilitiesOf } from '../../../dsp/core/plan.ts';
import type { ExportResult } from '../../api/schemas/export.ts';
import { Programme } from '../../render/programme.ts';
import type { Progress, RenderJob } from '../job.ts';
import { chooseLevel, type LevelChoice, type LevelSetting, levelled, type Reading, UNCHANGED } from '../level.ts';
import { LoudnessGate } from '../loudness-gate.ts';
import { measure } from '../measure.ts';
import { withPlannedJob } from '../planned-job.ts';
import { writeJob } from '../render.ts';
import { checkSet } from './check-set.ts';

const SUBJECT = 'The set of stems';

function measureJob(
  job: RenderJob,
  gate: LoudnessGate,
  setting: LevelSetting,
  progress: Progress,
  share: number,
): Promise<Reading> {
  return withPlannedJob(job, async ({ source, plan }) => {
    if (source.isPipe)
      throw new PeriphonError('Stems are read more than once, so none can be a pipe; save it as a file first.');
    const programme = await Programme.open(source, plan);
    try {
      const { sampleRate, layout, estimatedFrames } = programme;
      const blocks = levelled(programme.firstPass(), setting, sampleRate, layout);
      progress.beginPass(estimatedFrames, share);
      return await measure(job.options, gate, [{ sampleRate, layout, blocks }], ({ frames }) =>
        progress.advance(frames),
      );
    } finally {
      programme.dispose();
    }
  });
}

/** By the loudness of the mix, and the highest peak of the mix or any stem. */
async function levelOfStems(jobs: readonly RenderJob[], progress: Progress): Promise<LevelChoice> {
  const [{ options, stems = [] }] = jobs;
  const gate = new LoudnessGate(options);
  if (options.depth === '32f' && options.loudnessLufs === null && options.truePeakDbtp === null)
    return { ...UNCHANGED, warnings: gate.warnings(SUBJECT) };
  const isHeard = (index: number): boolean => jobs.some((job) => job.stems?.[index].isAudible);
  const mix = { ...jobs[0], stems: stems.map((stem, index) => ({ ...stem, isAudible: isHeard(index) })) };
  let reading = await measureJob(mix, gate, UNCHANGED, progress, 0.25);
  // Only the mix is searched for speech.
  const ungated = new LoudnessGate({ ...options, gate: 'programme' });
  for (const [index, job] of jobs.entries()) {
    const { samplePeakDbfs, truePeakDbtp } = await measureJob(
      job,
      ungated,
      UNCHANGED,
      progress,
      1 / (3 * jobs.length - index),
    );
    reading = {
      ...reading,
      samplePeakDbfs: Math.max(reading.samplePeakDbfs, samplePeakDbfs),
      truePeakDbtp: Math.max(reading.truePeakDbtp, truePeakDbtp),
    };
  }
  const onClip = options.onClip === 'limit' ? 'lower' : options.onClip;
  const choice = await chooseLevel(SUBJECT, { ...options, onClip }, reading, (setting) =>
    measureJob(mix, gate, setting, progress, 0.3),
  );
  const warnings = choice.warnings.map((warning) =>
    warning.replace(
      /use --on-clip limit to reach it/,
      'stems are never limited, since they would no longer sum to the mix',
    ),
  );
  return { ...choice, warnings: [...gate.warnings(SUBJECT), ...warnings] };
}

export async function renderStems(jobs: readonly RenderJob[], progress: Progress): Promise<ExportResult[]> {
  let warnings: string[] = [];
  const skipped = await checkSet(jobs, ({ plan }) => {
    const followsSound = plan.processing.stages.find((stage) => stage.active && abilitiesOf(stage).followsSound);
    if (followsSound)
      warnings = [
        `Each stem went through the mix's ${followsSound.type} stage by itself, so the stems will not sum exactly to the mix.`,
      ];
  });
  if (skipped) return skipped;
  const choice = await levelOfStems(jobs, progress);
  const results: ExportResult[] = [];
  for (const [index, job] of jobs.entries()) {
    const result = await writeJob(job, progress, (programme) => {
      const { sampleRate, layout, expectedFrames, estimatedFrames } = programme;
      progress.beginPass(estimatedFrames, 1 / (jobs.length - index));
      const blocks = levelled(programme.firstPass(), choice, sampleRate, layout);
      return {
        blocks,
        expectedFrames,
        gainDb: choice.gainDb,
        warnings: index === 0 ? [...choice.warnings, ...warnings] : [],
      };
    });
    results.push(result);
  }
  return results;
}
