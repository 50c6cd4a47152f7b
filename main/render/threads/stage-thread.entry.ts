import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { type MessagePort, parentPort, workerData } from 'node:worker_threads';
import { CodeCache } from '../../code-cache.ts';
import type * as Server from './stage-server.entry.ts';

const cache = new CodeCache(dirname(fileURLToPath(import.meta.url)));
const { serve } = cache.require('./stage-server.cjs') as typeof Server;

void serve(parentPort as MessagePort, workerData);
