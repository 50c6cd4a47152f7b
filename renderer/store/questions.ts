/** Dialogs that an action waits for. Each resolves to `null` when it is cancelled. */
import { create } from 'zustand';
import type { FilePurpose } from '../../main/api/contract.ts';

export interface ChoiceQuestion {
  readonly title: string;
  readonly text: string;
  /** The last is the default. */
  readonly choices: readonly string[];
}

export interface TextQuestion {
  readonly title: string;
  readonly label: string;
  readonly initial: string;
  readonly hint?: string;
  readonly confirm: string;
  /** Throws to refuse the text, with the reason. */
  check?(text: string): unknown;
}

export interface FileQuestion {
  readonly purpose: FilePurpose;
  readonly multiple: boolean;
  /** Set when saving. */
  readonly suggestedPath: string | null;
}

export type Asked<Question, Answer> = Question & { answer(answer: Answer | null): void };

interface Questions {
  readonly choice: Asked<ChoiceQuestion, string> | null;
  readonly text: Asked<TextQuestion, string> | null;
  readonly file: Asked<FileQuestion, string[]> | null;
}

export const useQuestions = create<Questions>(() => ({ choice: null, text: null, file: null }));

function ask<Answer>(kind: keyof Questions, question: object): Promise<Answer | null> {
  useQuestions.getState()[kind]?.answer(null);
  return new Promise((resolve) => {
    const answer = (given: Answer | null): void => {
      useQuestions.setState({ [kind]: null });
      resolve(given);
    };
    useQuestions.setState({ [kind]: { ...question, answer } });
  });
}

export const askChoice = (question: ChoiceQuestion): Promise<string | null> => ask('choice', question);
export const askText = (question: TextQuestion): Promise<string | null> => ask('text', question);
export const askFiles = (question: FileQuestion): Promise<string[] | null> => ask('file', question);
