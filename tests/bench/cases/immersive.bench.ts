/** Full ADM masters: rendering and playing 118 moving objects, and opening two hours of them. */
import { execFileSync } from 'node:child_process';
import { appendFileSync, rmSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { chunk, circling, objectChunks } from '../../support/adm.ts';
import { RATE, seededRandom } from '../../support/signals.ts';
import { describe, FOLDER, periphon, timeInTurn, timeOnce } from '../harness.ts';

const OBJECTS = 118;
const FRAME_BYTES = 3 * OBJECTS;
const SECONDS = 30;
const FLOOR = 10;
const OUT = join(FOLDER, 'objects-7.1.4.wav');

function rf64Header(dataBytes, trailerBytes) {
  const format = Buffer.alloc(16);
  format.writeUInt16LE(1, 0);
  format.writeUInt16LE(OBJECTS, 2);
  format.writeUInt32LE(RATE, 4);
  format.writeUInt32LE(RATE * FRAME_BYTES, 8);
  format.writeUInt16LE(FRAME_BYTES, 12);
  format.writeUInt16LE(24, 14);
  const sizes = Buffer.alloc(28);
  for (const [index, size] of [72 + dataBytes + trailerBytes, dataBytes, dataBytes / FRAME_BYTES].entries())
    sizes.writeBigUInt64LE(BigInt(size), 8 * index);
  const unsized = (id) => Buffer.from(`${id}\xff\xff\xff\xff`, 'latin1');
  return Buffer.concat([
    unsized('RF64'),
    Buffer.from('WAVE'),
    chunk('ds64', sizes),
    chunk('fmt ', format),
    unsized('data'),
  ]);
}

/** Every track has noise for `soundS`. The rest is a hole in the file, which takes no room on the disk. */
function master({ seconds = SECONDS, soundS = seconds, blockS = 0.032, more = '' }) {
  const path = join(FOLDER, 'objects.wav');
  const chunks = objectChunks(
    Array.from({ length: OBJECTS }, (_, index) => ({ blocks: circling(index, seconds, blockS, more) })),
  );
  const trailer = Buffer.concat([chunk('axml', chunks.axml), chunk('chna', chunks.chna)]);
  const header = rf64Header(seconds * RATE * FRAME_BYTES, trailer.length);
  const random = seededRandom(1);
  const second = Buffer.alloc(RATE * FRAME_BYTES);
  for (let at = 0; at < second.length; at += 3) second.writeIntLE(Math.round(2e5 * (random() - 0.5)), at, 3);
  writeFileSync(path, header);
  for (let count = 0; count < soundS; count++) appendFileSync(path, second);
  truncateSync(path, header.length + seconds * second.length);
  appendFileSync(path, trailer);
  return { path, xmlMb: chunks.axml.length / 1e6 };
}

function renderRow(job, path) {
  const command = periphon('render', path, '-o', OUT, '--decode-to', '7.1.4');
  const [time] = timeInTurn([command], { beforeEach: () => rmSync(OUT, { force: true }) });
  const speed = SECONDS / time.cpuS;
  return {
    job,
    measured: `${speed.toFixed(1)}× real time (${describe(time)})`,
    floor: `${FLOOR}×`,
    holds: speed >= FLOOR,
  };
}

function playRow(path) {
  const [node, ...play] = periphon('play', path, '--headphones', '--device', 'null', '--seconds', '15', '--json');
  const { dropouts, load } = JSON.parse(execFileSync(node, play, { encoding: 'utf8' }));
  return {
    job: 'the same, played on headphones for 15 s',
    measured: `${(100 * load).toFixed(0)} % of one core, ${dropouts} dropouts`,
    floor: 'no dropout',
    holds: dropouts === 0,
  };
}

function openRow() {
  const { path, xmlMb } = master({ seconds: 7200, soundS: 1, blockS: 2.5 });
  const time = timeOnce(periphon('play', path, '--device', 'null', '--seconds', '0.1'));
  rmSync(path);
  return {
    job: `two hours with ${xmlMb.toFixed(0)} MB of XML, opened and started`,
    measured: describe(time),
    floor: '10 s of CPU, 1 GB',
    holds: xmlMb >= 100 && time.cpuS <= 10 && time.peakMb <= 1024,
  };
}

export default function run() {
  const { path } = master({});
  const size = ['width', 'height', 'depth'].map((name) => `<${name}>0.3</${name}>`).join('');
  return [
    renderRow('118 moving objects → 7.1.4', path),
    playRow(path),
    renderRow('the same, all with size', master({ more: size }).path),
    renderRow('the same, all with size and diffuse', master({ more: `${size}<diffuse>1</diffuse>` }).path),
    openRow(),
  ];
}
