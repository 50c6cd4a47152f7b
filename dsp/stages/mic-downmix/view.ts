/** What the analysis finds now. Each list has an entry for every frequency band, lowest first. */
export interface MicDownmixView {
  readonly frequenciesHz: readonly number[];
  /** Of the direct sound, positive to the left. */
  readonly azimuthsDeg: readonly number[];
  /** 0 for a single dry source, 1 for a diffuse field. */
  readonly diffuseness: readonly number[];
  /** The band's mean power in the microphones, in dBFS, and no lower than −140. */
  readonly levelsDb: readonly number[];
  /** The microphones tell directions apart up to this far on either side: 180 for the full circle. */
  readonly reachDeg: number;
}
