import type { ReactElement } from 'react';
import { useApp } from '../../store/app.ts';
import { useQuestions } from '../../store/questions.ts';
import { ExportDialog } from '../export/ExportDialog.tsx';
import { FileBrowser } from './FileBrowser.tsx';
import { ChoiceDialog, TextDialog } from './Questions.tsx';
import { ShortcutSheet } from './ShortcutSheet.tsx';
import './dialogs.css';

export function Dialogs(): ReactElement {
  const sheet = useApp((app) => app.sheet);
  const { choice, text, file } = useQuestions();
  return (
    <>
      {sheet === 'export' && <ExportDialog />}
      {sheet === 'shortcuts' && <ShortcutSheet />}
      {file && <FileBrowser key={`${file.purpose} ${file.suggestedPath}`} question={file} />}
      {text && <TextDialog key={text.title} question={text} />}
      {choice && <ChoiceDialog key={choice.title} question={choice} />}
    </>
  );
}
