/** The flags that say how an input is read, on every command that takes one. Each is named as its `OpenOptions` field. */
import type { Command } from 'commander';

export function addInputOptions(command: Command): Command {
  return command
    .option(
      '--input-layout <layout>',
      "the input's layout, in place of what the file says: 5.1, 5.1:film, atmos, ambix, fuma, tracks…",
    )
    .option('--track <n|n+n>', 'an audio track of the input, from 1, or "default"; or mono tracks joined, as in 1+2')
    .option('--decode-to <layout>', 'render ADM or Ambisonics to these speakers (default: 7.1.4), or none')
    .option('--repair <auto|list>', 'correct an inverted or late channel or a DC offset, as in R:invert,R:late=1.5');
}
