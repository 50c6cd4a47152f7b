#!/usr/bin/env node
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CodeCache } from '../code-cache.ts';
import type * as Program from './program.entry.ts';

const cache = new CodeCache(dirname(fileURLToPath(import.meta.url)));
const { runProgram } = cache.require('./program.cjs') as typeof Program;

void runProgram(process.argv.slice(2)).then((status) => {
  process.exitCode = status;
});
