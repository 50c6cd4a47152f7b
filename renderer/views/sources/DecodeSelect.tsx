import type { ReactElement } from 'react';
import { AS_STORED, DEFAULT_DECODE_LAYOUT } from '../../../main/api/schemas/decode-to.ts';
import type { FileSource, ImmersiveInfo } from '../../../main/api/schemas/sources.ts';
import { wantsMicrophones } from '../../../main/plan/decoding.ts';
import { editSource } from '../../actions/sources.ts';
import { Field } from '../../controls/Field.tsx';
import { LayoutSelect } from '../../controls/params/LayoutSelect.tsx';
import { useProject } from '../../store/project.ts';

const HELP = 'The speakers that ADM or Ambisonics is rendered to, for listening, for the meters and for the chain.';

export function DecodeSelect({ source, immersive }: { source: FileSource; immersive: ImmersiveInfo }): ReactElement {
  const isRaw = useProject(({ chain }) => wantsMicrophones(chain));
  return (
    <>
      <p className="faint">
        {immersive.contents}
        {isRaw && '. The microphone stage takes it undecoded.'}
      </p>
      {!isRaw && (
        <Field label="Decode to" help={HELP}>
          <LayoutSelect
            label="Decode to"
            help={HELP}
            value={source.decodeTo ?? ''}
            extraOptions={[
              { value: '', label: `${DEFAULT_DECODE_LAYOUT}, the default` },
              { value: AS_STORED, label: 'Not decoded' },
            ]}
            onChange={(layout): void => editSource(source.id, { decodeTo: layout || undefined })}
          />
        </Field>
      )}
    </>
  );
}
