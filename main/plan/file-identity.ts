/** A file as it was at one moment. A new bounce under the same name has another `version`. */
export interface FileIdentity {
  readonly path: string;
  /** From the size, the inode and the times of the last change; `null` for a missing file or a pipe. */
  readonly version: string | null;
}

export const identityKey = (files: readonly FileIdentity[]): string =>
  JSON.stringify(files.map(({ path, version }) => [path, version]));
