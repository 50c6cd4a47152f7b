import type { z } from 'zod';

/** The first fault that a schema found, as a clause: `"chain[0].type" is wrong (…)`. */
export function describeIssue(error: z.ZodError): string {
  const [issue] = error.issues;
  const path = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const field = path.map((key) => (typeof key === 'number' ? `[${key}]` : `.${String(key)}`)).join('');
  const name = field ? `"${field.replace(/^\./, '').slice(0, 120)}"` : 'its content';
  if (issue.code === 'unrecognized_keys') return `${name} is not a known field`;
  if (issue.message.endsWith('received undefined')) return `${name} is missing`;
  const reason = issue.message.replace(/^Invalid [\w ]+[:.] /, '').replace(/^./, (letter) => letter.toLowerCase());
  return `${name} is wrong (${reason})`;
}
