import { Play, RefreshCw } from 'lucide-react';
import type { ReactElement } from 'react';
import { attempt } from '../actions/commands.ts';
import { play } from '../actions/transport.ts';
import { Button } from '../controls/Button.tsx';
import { Message } from '../controls/Message.tsx';
import { refreshDevices, useDevices, useEngine } from '../store/engine.ts';
import { chooseOutputDevice } from '../store/studio.ts';
import { deviceLabel } from '../views/monitor/DeviceSelect.tsx';

function resumeOn(deviceId: string): Promise<void> {
  chooseOutputDevice(deviceId);
  return play();
}

export function FaultBanner(): ReactElement | null {
  const fault = useEngine((status) => (status.state === 'fault' ? (status.fault ?? 'Playback has stopped.') : null));
  const devices = useDevices((list) => list.devices);
  if (fault === null) return null;
  return (
    <div className="fault">
      <Message text={fault}>
        <span className="fault-prompt">Your position and settings are kept. Continue with:</span>
        {devices
          .filter((device) => device.outputs > 0)
          .map((device) => (
            <Button key={device.id} icon={Play} help={device.hostApi} onClick={attempt(() => resumeOn(device.id))}>
              {deviceLabel(device)}
            </Button>
          ))}
        <Button icon={RefreshCw} variant="quiet" onClick={refreshDevices}>
          Look again
        </Button>
      </Message>
    </div>
  );
}
