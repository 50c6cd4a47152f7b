/** The values of `decodeTo` that are not layouts, and its default. */
export const DEFAULT_DECODE_LAYOUT = '7.1.4';
/** The file's own channels. */
export const AS_STORED = 'none';
/** As `none`, but of Ambisonics only the first order, which is what the microphone stages take. */
export const AS_MICROPHONES = 'microphones';
