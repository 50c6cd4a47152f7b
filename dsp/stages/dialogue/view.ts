export interface DialogueView {
  /** 0 where the detector finds no speech, up to 1 where it is sure of it. */
  readonly speech: number;
  /** Mean squares of the two parts over all channels, before the stage's gains. */
  readonly dialoguePower: number;
  readonly backgroundPower: number;
}
