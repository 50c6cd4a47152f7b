/**
 * An edited matrix has a row or column for each speaker, so it fits only the layouts that it was made for. A matrix
 * parameter may therefore hold one matrix for each pair of layouts: `{ "L R > L R C": [[…]] }`. The plan takes the
 * one for the layouts at hand, or else the stage's default.
 */
import { PeriphonError } from './errors.ts';
import { parseLayout } from './layout-text.ts';
import { channelNames, type Layout } from './layouts.ts';
import { isMatrixByLayout, readValue } from './param-values.ts';
import type { ParamValues } from './params.ts';
import type { StageDeclaration, StageSpec } from './stage.ts';

interface FittedStage {
  readonly values: ParamValues;
  readonly output: Layout;
}

/** By speaker names, so that moving a speaker keeps the edits. A layout that the stage uses inside counts too. */
export function layoutsLabel({ params }: StageDeclaration, input: Layout, { values, output }: FittedStage): string {
  const inner = Object.keys(params).filter(
    (name) => params[name].type === 'layout' && name !== 'layout' && values[name],
  );
  const layouts = [input, ...inner.map((name) => parseLayout(String(values[name]))), output];
  return layouts.map((layout) => channelNames(layout).join(' ')).join(' > ');
}

/** Throws, as `outputLayout` does, if the stage does not fit its input even with its default matrices. */
export function chooseMatrices(
  declaration: StageDeclaration,
  spec: StageSpec,
  values: ParamValues,
  input: Layout,
  previousType: string | null,
): FittedStage {
  const { params } = declaration;
  const fit = (tried: ParamValues): FittedStage => ({
    values: tried,
    output: declaration.outputLayout(tried, input, previousType),
  });
  const edits = Object.entries(spec.params ?? {}).flatMap(([name, value]) =>
    params[name].type === 'matrix' && isMatrixByLayout(value)
      ? [{ name, matrices: new Map(Object.entries(value)) }]
      : [],
  );
  // A matrix can decide the output's layout, so each edit is tried in turn, the newest first.
  for (const label of new Set(edits.flatMap(({ matrices }) => [...matrices.keys()].reverse()))) {
    const chosen = edits.map(({ name, matrices }) => [name, readValue(params[name], matrices.get(label) ?? null)]);
    try {
      const fitted = fit({ ...values, ...Object.fromEntries(chosen) });
      if (layoutsLabel(declaration, input, fitted) === label) return fitted;
    } catch (error) {
      if (!(error instanceof PeriphonError)) throw error;
    }
  }
  return fit(values);
}
