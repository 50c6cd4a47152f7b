/** The one IPC channel. Requests go up it; replies and events come down. */
export const CHANNEL = 'periphon';
