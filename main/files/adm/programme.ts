/** Chooses what an ADM file plays by default (ITU-R BS.2127): its first programme, and the first of any alternatives. */
import type { AdmElement } from './document.ts';
import { quoted } from './limits.ts';
import { idsIn, type References } from './references.ts';
import { checkGain, gainOf, isSet, timeAttribute } from './values.ts';

export interface ChosenObject {
  readonly object: AdmElement;
  /** With that of the objects that hold it. */
  readonly gain: number;
}

export interface Programme {
  readonly objects: readonly ChosenObject[];
  /** Its place on the timeline. */
  readonly startS: number | undefined;
}

/** `omit` is told of each thing that is left out, and of its name. */
export function chooseProgramme(references: References, omit: (what: string, name: string) => void): Programme {
  const [programme, ...others] = references.all('audioProgramme').sort((a, b) => (a.id < b.id ? -1 : 1));
  for (const other of others) omit(`programmes other than ${quoted(programme.name)}`, other.name);
  const everyObject = references.all('audioObject');
  const referredTo = (reference: string): Set<string> => new Set(everyObject.flatMap((it) => idsIn(it, reference)));
  const [nested, alternatives] = ['audioObjectIDRef', 'audioComplementaryObjectIDRef'].map(referredTo);
  const roots = programme
    ? [...new Set(references.follow(programme, 'audioContentIDRef'))].flatMap((it) =>
        references.follow(it, 'audioObjectIDRef'),
      )
    : everyObject.filter(({ id }) => !nested.has(id));
  const objects: ChosenObject[] = [];
  const seen = new Set<AdmElement>();
  const visit = (object: AdmElement, outerGain: number): void => {
    if (seen.has(object)) return;
    seen.add(object);
    const isMuted = object.children.some((node) => node.name === 'mute' && isSet(node));
    if (isMuted || (alternatives.has(object.id) && idsIn(object, 'audioComplementaryObjectIDRef').length === 0)) {
      omit(isMuted ? 'muted objects' : 'alternative objects', object.name);
      return;
    }
    const own = object.children.find(({ name }) => name === 'gain');
    const gain = checkGain(outerGain * (own ? gainOf(own) : 1));
    objects.push({ object, gain });
    for (const inner of references.follow(object, 'audioObjectIDRef')) visit(inner, gain);
  };
  for (const root of roots) visit(root, 1);
  return { objects, startS: programme && timeAttribute(programme.tag, 'start') };
}
