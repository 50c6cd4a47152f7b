import { once } from 'node:events';
import { vi } from 'vitest';
import { WebSocket } from 'ws';

/** Speaks the contract to the served window at `address`, as its page does. */
export async function connect(address) {
  const { host, search } = new URL(address);
  const socket = new WebSocket(`ws://${host}/api${search}`, { origin: `http://${host}` });
  const received = [];
  socket.on('message', (bytes) => received.push(JSON.parse(String(bytes))));
  await once(socket, 'open');
  const waitFor = (matches) => vi.waitUntil(() => received.find(matches), { timeout: 30_000, interval: 5 });
  let lastId = 0;
  const call = async (command, args = {}) => {
    const id = ++lastId;
    socket.send(JSON.stringify({ id, command, args }));
    const reply = await waitFor((message) => message.id === id);
    if ('error' in reply) throw new Error(reply.error);
    return reply.result;
  };
  /** The first such event, whether it has come already or comes later. */
  const event = async (name, matches = (_) => true) =>
    (await waitFor((message) => message.event === name && matches(message.data))).data;
  return { socket, call, event };
}
