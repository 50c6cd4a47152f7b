/** `npm run bench [-- NAME...]`. Every figure is a ratio within this run. It needs ffmpeg and GNU time. */
import { readdirSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';

const asked = process.argv.slice(2);
const cases = readdirSync(new URL('cases', import.meta.url))
  .filter((file) => file.endsWith('.bench.ts'))
  .filter((file) => asked.length === 0 || asked.includes(file.replace('.bench.ts', '')));

console.log(`${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const file of cases) {
  console.log(`\n${file.replace('.bench.ts', '')}`);
  for (const { job, measured, floor, holds } of await (await import(`./cases/${file}`)).default()) {
    console.log(
      `  ${(floor ? (holds ? 'ok' : 'MISSED') : '').padEnd(7)}${job.padEnd(46)} ${measured}${floor ? `  (floor: ${floor})` : ''}`,
    );
    if (floor && !holds) process.exitCode = 1;
  }
}
