/** The one IPC channel. It carries requests from the page, and replies and events to it. */
export const CHANNEL = 'periphon';
