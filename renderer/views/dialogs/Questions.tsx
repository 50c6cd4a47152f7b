import { type KeyboardEvent, type ReactElement, useState } from 'react';
import { messageOf } from '../../../dsp/core/errors.ts';
import { Button } from '../../controls/Button.tsx';
import { Dialog } from '../../controls/Dialog.tsx';
import { Message } from '../../controls/Message.tsx';
import type { Asked, ChoiceQuestion, TextQuestion } from '../../store/questions.ts';

export function ChoiceDialog({ question }: { question: Asked<ChoiceQuestion, string> }): ReactElement {
  const { title, text, choices, answer } = question;
  const footer = choices.map((choice) => {
    const isDefault = choice === choices.at(-1);
    return (
      <Button
        key={choice}
        variant={isDefault ? 'primary' : 'plain'}
        data-autofocus={isDefault || undefined}
        onClick={(): void => answer(choice)}
      >
        {choice}
      </Button>
    );
  });
  return (
    <Dialog title={title} footer={footer} onClose={(): void => answer(null)}>
      <p className="question">{text}</p>
    </Dialog>
  );
}

export function TextDialog({ question }: { question: Asked<TextQuestion, string> }): ReactElement {
  const { title, label, initial, hint, confirm, check, answer } = question;
  const [text, setText] = useState(initial);
  const [refusal, setRefusal] = useState<string | null>(null);
  const submit = (): void => {
    if (text.trim() === '') return;
    try {
      check?.(text.trim());
      answer(text.trim());
    } catch (error) {
      setRefusal(messageOf(error));
    }
  };
  const footer = (
    <>
      <Button onClick={(): void => answer(null)}>Cancel</Button>
      <Button variant="primary" disabled={text.trim() === ''} onClick={submit}>
        {confirm}
      </Button>
    </>
  );
  return (
    <Dialog title={title} footer={footer} onClose={(): void => answer(null)}>
      <input
        className="text-field large"
        aria-label={label}
        placeholder={label}
        value={text}
        spellCheck={false}
        data-autofocus
        onChange={(event): void => setText(event.target.value)}
        onKeyDown={onEnter(submit)}
      />
      {refusal ? <Message text={refusal} /> : hint && <p className="faint">{hint}</p>}
    </Dialog>
  );
}

/** The key goes no further: it would press whichever button gets the focus back. */
export function onEnter(action: () => void): (event: KeyboardEvent) => void {
  return (event) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    action();
  };
}
