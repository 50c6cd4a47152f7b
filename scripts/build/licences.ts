/** Bundling copies other people's code, and their licences ask that their notices travel with it. */
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Plugin } from 'rolldown';
import { ROOT } from './staleness.mjs';

function noticeOf(folder: string): string {
  const { name, version, license } = JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
  const files = readdirSync(folder).filter((file) => /^(licen[cs]e|copying|notice)/i.test(file));
  const texts = files.map((file) => readFileSync(join(folder, file), 'utf8').trim());
  return [`${name} ${version} (${license})`, ...texts].join('\n\n');
}

/** Writes LICENCES.txt beside a bundle. `embedded` names packages that reach it as data, not as modules. */
export function writeLicences(embedded: readonly string[] = []): Plugin {
  return {
    name: 'write-licences',
    generateBundle(_options, bundle): void {
      const modules = Object.values(bundle).flatMap((file) => (file.type === 'chunk' ? file.moduleIds : []));
      const folders = [
        ...modules.flatMap((id) => /^[^\0]*node_modules[/\\](@[^/\\]+[/\\])?[^/\\]+/.exec(id)?.[0] ?? []),
        ...embedded.map((name) => join(ROOT, 'node_modules', name)),
      ];
      const notices = [...new Set([...new Set(folders)].map(noticeOf))].sort();
      this.emitFile({
        type: 'asset',
        fileName: 'LICENCES.txt',
        source: `${notices.join(`\n\n${'-'.repeat(80)}\n\n`)}\n`,
      });
    },
  };
}
