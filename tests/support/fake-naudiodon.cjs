/**
 * Stands in for naudiodon's addon on Windows and macOS, following its source and PortAudio 19.7's. Load it with
 * `--require`. FAKE_DEVICES names a JSON file that lists what is plugged in; each stream opened is logged beside it.
 */
const { appendFileSync, readFileSync } = require('node:fs');
const { setTimeout: sleep } = require('node:timers/promises');

/** PortAudio looks for devices when its count of `Pa_Initialize` calls leaves 0. */
let initialised = 0;
let devices = [];
function initialise() {
  if (initialised++ === 0) devices = JSON.parse(readFileSync(process.env.FAKE_DEVICES, 'utf8'));
}
function briefly(answer) {
  initialise();
  initialised--;
  return answer();
}

function hostApiOf(name) {
  // Having no default is -1, which the addon gives as an unsigned number.
  const first = (direction) => devices.findIndex((device) => device.hostApi === name && device[direction] > 0) >>> 0;
  return { name, defaultInput: first('inputs'), defaultOutput: first('outputs') };
}

function create({ inOptions, outOptions }) {
  initialise();
  const { deviceId, sampleRate, framesPerBuffer, maxQueue } = outOptions ?? inOptions;
  const device = devices[deviceId];
  // Neither refusal calls Pa_Terminate. WASAPI's shared mode takes only the rate of the system's mixer.
  if (device.hostApi === 'Windows WASAPI' && sampleRate !== 48000)
    throw new Error('Format not supported: Invalid sample rate');
  if (device.refusesDuplex && inOptions && outOptions) throw new Error('Could not open stream: Device unavailable');
  appendFileSync(
    `${process.env.FAKE_DEVICES}.log`,
    `${inOptions ? 'in' : ''}${outOptions ? 'out' : ''} ${device.name}\n`,
  );
  const blockMs = (1000 * framesPerBuffer) / sampleRate;
  let [emptyAtMs, recordedMs] = [0, 0];
  return {
    start() {
      recordedMs = performance.now();
    },
    /** WASAPI never sets the underflow flag. */
    async write() {
      emptyAtMs = Math.max(emptyAtMs, performance.now()) + blockMs;
      await sleep(Math.max(0, emptyAtMs - maxQueue * blockMs - performance.now()));
    },
    /** Without the microphone's permission, macOS gives zeros and no error. */
    async read(bytes) {
      recordedMs += blockMs;
      await sleep(Math.max(0, recordedMs - performance.now()));
      return { buf: Buffer.from(new Float32Array(bytes / 4).fill(device.isDenied ? 0 : 0.01).buffer) };
    },
    async quit() {
      initialised--;
    },
  };
}

const addon = {
  getDevices: () =>
    briefly(() =>
      devices.map(({ name, hostApi, inputs = 0, outputs = 0 }, id) => ({
        id,
        name,
        hostAPIName: hostApi,
        maxInputChannels: inputs,
        maxOutputChannels: outputs,
        defaultSampleRate: hostApi === 'MME' ? 44100 : 48000,
        // The addon truncates seconds to a whole number.
        defaultLowOutputLatency: 0,
      })),
    ),
  getHostAPIs: () =>
    briefly(() => ({
      defaultHostAPI: 0,
      HostAPIs: [...new Set(devices.map(({ hostApi }) => hostApi))].map(hostApiOf),
    })),
  create,
};

const loadNative = require.extensions['.node'];
require.extensions['.node'] = (module, path) => {
  if (path.endsWith('naudiodon.node')) module.exports = addon;
  else loadNative(module, path);
};
