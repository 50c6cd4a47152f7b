/** What the status says is wrong with the sources and their chains. */
import type { EngineStatus } from '../../api/schemas/engine.ts';
import type { RenderPlan } from '../../plan/plan.ts';
import type { RunnablePlan } from './chain-builder.ts';
import type { RunnableMix } from './stem-chains.ts';

/** After a failure, the stages that follow get another layout than the plan gave them, and may not fit it. */
function stageProblems({ plan, failures }: RunnablePlan): RunnablePlan['failures'] {
  const misfits = plan.stages.flatMap(({ index, problem }) =>
    problem && !plan.specs[index].bypass && !failures.some(({ stageIndex }) => stageIndex === index)
      ? [{ stageIndex: index, message: problem.message }]
      : [],
  );
  return [...failures, ...misfits];
}

/** Stages are numbered as the window shows them: those of the stem `shownStem`, then the project's. */
export function problemsOf(
  render: RenderPlan,
  mix: RunnableMix | null,
  chain: RunnablePlan,
  shownStem: number,
): EngineStatus['problems'] {
  const ownCount = mix?.stems[shownStem]?.plan.specs.length ?? 0;
  const ofStems = (mix?.stems ?? []).flatMap((stem, index) =>
    stageProblems(stem).map(({ stageIndex, message }) =>
      index === shownStem
        ? { stageIndex, message }
        : { stageIndex: null, message: `In the chain of "${stem.stem.track.name}": ${message}` },
    ),
  );
  const ofChain = stageProblems(chain).map(({ stageIndex, message }) => ({
    stageIndex: ownCount + stageIndex,
    message,
  }));
  return [
    ...render.problems.flatMap(({ part, message }) => (part === 'source' ? [{ part, stageIndex: null, message }] : [])),
    ...[...ofStems, ...ofChain].map((problem) => ({ part: 'chain' as const, ...problem })),
  ];
}
