import { FolderOpen } from 'lucide-react';
import { type ReactElement, useState } from 'react';
import { messageOf } from '../../../dsp/core/errors.ts';
import { layoutLabel } from '../../../dsp/core/layouts.ts';
import type { ExportRequest } from '../../../main/api/schemas/export.ts';
import type { Project } from '../../../main/api/schemas/project.ts';
import { outputFormat, outputFormatOfPath } from '../../../main/files/formats/index.ts';
import { keepsTracks } from '../../../main/plan/decoding.ts';
import { MASTER_FORMAT, optionsOfDelivery } from '../../../main/plan/delivery.ts';
import { type ExportOptions, OPTION_ENTRIES, resetOptions } from '../../../main/plan/export-options.ts';
import { optionsFor, usualOrder } from '../../../main/plan/output.ts';
import { planRender } from '../../../main/plan/plan.ts';
import { chainInList } from '../../../main/plan/source-chains.ts';
import { pickToOpen, pickToSave } from '../../actions/pick-files.ts';
import { suggestedPath } from '../../actions/projects.ts';
import { Button } from '../../controls/Button.tsx';
import { Dialog } from '../../controls/Dialog.tsx';
import { Field } from '../../controls/Field.tsx';
import { Message } from '../../controls/Message.tsx';
import { Segmented } from '../../controls/Segmented.tsx';
import type { Option } from '../../controls/Select.tsx';
import { TextField } from '../../controls/TextField.tsx';
import { fileName, folderOf, formatTime, isAbsolute, joinPath } from '../../format.ts';
import { showSheet } from '../../store/app.ts';
import { startExport } from '../../store/exports.ts';
import { currentProfile } from '../../store/headphones.ts';
import { useShownVideo } from '../../store/picture.ts';
import { activeTrack, stemTracks, usePlan } from '../../store/plan.ts';
import { editProject, useProject } from '../../store/project.ts';
import { isMixing } from '../../store/shown-chain.ts';
import { activeSourceOf, useInspection } from '../../store/source-info.ts';
import { ExportOptionsForm } from './ExportOptionsForm.tsx';
import { ExportQueue } from './ExportQueue.tsx';
import {
  batchOf,
  exportRequest,
  nameEnding,
  optionsShown,
  type Scope,
  withFormat,
  writesFolder,
} from './export-request.ts';
import './export.css';

/** The folders last chosen are suggested again. A batch or stems keep their names, so they get their own folder. */
const lastFolders: { file?: string; batch?: string } = {};

const DEFAULT_HRTF_NOTE =
  'The binaural version gets the default HRTF and room. For those of your headphone profile, export again with “Binaural, as monitored”.';

function scopesOf(project: Project): Option<Scope>[] {
  const scopes: Option<Scope>[] = [];
  const { region } = project;
  const count = isMixing(project) ? 0 : batchOf(project).length;
  const isFile = activeSourceOf(project)?.kind === 'file';
  if (isFile) scopes.push({ value: 'file', label: isMixing(project) ? 'Whole mix' : 'Whole file' });
  if (isFile && region)
    scopes.push({ value: 'region', label: `Region ${formatTime(region.startS)}–${formatTime(region.endS)}` });
  if (count > (isFile ? 1 : 0)) scopes.push({ value: 'all', label: `All ${count} files` });
  return scopes;
}

/** What the mix goes through, or else the first file. */
const firstChainOf = ({ mode, inputs, chain }: ExportRequest): ExportRequest['chain'] =>
  mode === 'mix' || inputs.length === 0 ? chain : chainInList(inputs[0], chain);

/** The first problem of the plan that the export will make. */
function obstacle(
  scope: Scope | undefined,
  request: ExportRequest,
  sourceError: string | null | undefined,
): string | null {
  if (!scope) return 'There is no file to export. Open one; or, for a live input, use the Record button.';
  // Each file of a batch is judged by its own layout.
  if (scope === 'all') return null;
  const { region, output, options, mode } = request;
  const chain = firstChainOf(request);
  const tracks = sourceError ? [{ error: sourceError }] : mode === 'mix' ? stemTracks() : [activeTrack()];
  const { problems } = planRender({
    tracks,
    chain,
    region,
    output: { path: output, options: optionsFor(chain, options, mode) },
  });
  return problems[0]?.message ?? null;
}

function suggestion(toFolder: boolean, ending: string): string {
  const beside = suggestedPath(ending);
  if (toFolder) return lastFolders.batch ?? joinPath(folderOf(beside), 'Exports');
  return joinPath(lastFolders.file ?? folderOf(beside), fileName(beside));
}

const hasBothTargets = (options: ExportOptions): boolean =>
  options.loudnessLufs !== null && options.truePeakDbtp !== null;

/** What else a choice sets, so that the export can be made. */
function impliedBy({ delivery, adm, format }: Partial<ExportOptions>): Partial<ExportOptions> {
  if (format && format !== 'wav') return { adm: 'none' };
  if (adm && adm !== 'none') return { split: false, order: 'wav', ...(adm === 'atmos' && MASTER_FORMAT) };
  return optionsOfDelivery(delivery);
}

function setOptions(change: Partial<ExportOptions>): void {
  const before = useProject.getState().exportOptions;
  const options = resetOptions({ ...before, ...impliedBy(change), ...change }, (option) => option.isPerExport);
  const { depths } = outputFormat(options.format).writes;
  const depth = depths.includes(options.depth) ? options.depth : depths[depths.length - 1];
  // Only the limiter can meet both a loudness and a true peak.
  const onClip = hasBothTargets(options) && !hasBothTargets(before) ? 'limit' : options.onClip;
  editProject('export settings', { exportOptions: { ...options, depth, onClip } });
}

export function ExportDialog(): ReactElement {
  const project = useProject();
  const plan = usePlan();
  const active = activeSourceOf(project);
  const scopes = scopesOf(project);
  const [scope = 'file', setScope] = useState<Scope | undefined>(scopes[0]?.value);
  const [chosenMix, setMix] = useState('tracks');
  const inspection = useInspection(active);
  const [perExport, setPerExport] = useState<Partial<ExportOptions>>({});
  const [chosen, setChosen] = useState<{ file?: string; folder?: string }>({});
  const [failure, setFailure] = useState<string | null>(null);
  const hasOwnHeadphones = Object.keys(currentProfile().binaural).length > 0;

  const order = project.exportOptions.adm === 'none' ? usualOrder(plan, scope === 'all', project.exportOptions) : 'wav';
  const hasPicture = useShownVideo() !== null && scope !== 'region';
  const options = optionsShown(
    { ...resetOptions(project.exportOptions, (option) => option.isPerExport), order, ...perExport },
    hasPicture,
  );
  const immersive = inspection?.info?.immersive;
  const canCopyTracks =
    immersive &&
    !isMixing(project) &&
    active?.kind === 'file' &&
    !active.decodeTo &&
    keepsTracks(chainInList(active, project.chain), active, options);
  const mix = chosenMix === 'tracks' && !canCopyTracks ? 'chain' : chosenMix;
  const forHeadphones = mix === 'headphones';
  const toFolder = writesFolder(project, scope, options);
  const suggested = suggestion(toFolder, nameEnding(plan, scope, forHeadphones, mix === 'tracks'));
  const output = toFolder ? (chosen.folder ?? suggested) : withFormat(chosen.file ?? suggested, options.format);
  const request = exportRequest(project, active?.kind === 'file' ? active : null, {
    scope,
    forHeadphones,
    rendersScenes: Boolean(canCopyTracks) && mix === 'chain',
    output,
    options,
  });
  const problem = obstacle(scopes[0] && scope, request, inspection?.error);
  const changeOptions = (change: Partial<ExportOptions>): void => {
    const isPerExport = OPTION_ENTRIES.some(([name, option]) => name in change && option.isPerExport);
    // An order that is chosen here outranks the usual one for the layout.
    if (isPerExport || change.order) setPerExport({ ...perExport, ...change });
    if (!isPerExport) setOptions(change);
  };
  const guarded = (action: () => Promise<unknown>) => (): void => {
    setFailure(null);
    action().catch((error) => setFailure(messageOf(error)));
  };
  const choose = (text: string | null | undefined): void => {
    if (!text) return;
    const path = isAbsolute(text) ? text : joinPath(folderOf(output), text);
    const format = outputFormatOfPath(path)?.id;
    if (format && !toFolder) setOptions({ format });
    setChosen({ ...chosen, [toFolder ? 'folder' : 'file']: path });
  };
  const browse = async (): Promise<void> =>
    choose(toFolder ? (await pickToOpen('folder'))[0] : await pickToSave('audio', output));
  const start = (): Promise<void> => {
    if (toFolder) lastFolders.batch = chosen.folder ?? lastFolders.batch;
    else if (chosen.file) lastFolders.file = folderOf(output);
    return startExport(request);
  };

  const mixes = [
    ...(canCopyTracks
      ? [{ value: 'tracks', label: 'Its own tracks', help: 'Not rendered. A WAV keeps the source’s ADM' }]
      : []),
    { value: 'chain', label: `The chain’s output, ${layoutLabel(plan.output)}` },
    {
      value: 'headphones',
      label: 'Binaural, as monitored',
      help: 'Adds the monitor’s HRTF and room, without the headphone EQ',
    },
  ];
  const footer = (
    <Button variant="primary" disabled={problem !== null} data-autofocus onClick={guarded(start)}>
      Start export
    </Button>
  );
  return (
    <Dialog title="Export" className="export-dialog" footer={footer} onClose={(): void => showSheet(null)}>
      {problem && <Message text={problem} />}
      <div className="params">
        {scopes.length > 1 && (
          <Field label="What">
            <Segmented label="What" options={scopes} value={scope} onChange={setScope} />
          </Field>
        )}
        <Field label="Mix">
          <Segmented label="Mix" options={mixes} value={mix} onChange={setMix} />
        </Field>
        <Field label={toFolder ? 'Folder' : 'File'}>
          <TextField label="Destination" showsEnd value={output} onCommit={choose} />
          <Button icon={FolderOpen} onClick={guarded(browse)}>
            Browse…
          </Button>
        </Field>
      </div>
      <ExportOptionsForm
        options={options}
        chain={firstChainOf(request)}
        kind={scope === 'all' ? 'list' : request.mode}
        hasPicture={hasPicture}
        onChange={changeOptions}
      />
      {options.alsoBinaural && !forHeadphones && hasOwnHeadphones && <Message kind="note" text={DEFAULT_HRTF_NOTE} />}
      {failure && <Message text={failure} />}
      <ExportQueue />
    </Dialog>
  );
}
