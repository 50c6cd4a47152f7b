import { StepBack, StepForward } from 'lucide-react';
import { type ReactElement, useEffect, useRef, useState } from 'react';
import type { PictureInfo } from '../../../main/api/schemas/sources.ts';
import { seek } from '../../actions/transport.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { brief } from '../../format.ts';
import { useLiveText } from '../../frame/use-live-text.ts';
import { usePlan } from '../../store/plan.ts';
import { position } from '../../store/position.ts';
import { useActiveSource, useInspection } from '../../store/source-info.ts';
import { describeRate, timecodeAt } from '../../store/timecode.ts';
import { PictureFollower, type PictureStatus } from './follow-transport.ts';
import './picture.css';

const BEHIND = 'The picture is late, because this computer decodes it too slowly. A smaller copy will keep up.';

function step(picture: PictureInfo, frames: number): void {
  const rate = picture.frameRate ?? 25;
  const startS = picture.startS + usePlan.getState().stemStartS;
  const current = Math.floor((position.getState() - startS) * rate + 0.03);
  seek(startS + (current + frames) / rate);
}

function Screen({ path, picture }: { path: string; picture: PictureInfo }): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [status, setStatus] = useState<PictureStatus>({});
  const [first] = useState(picture);
  useEffect(() => {
    const follower = new PictureFollower(canvas.current as HTMLCanvasElement, path, first, setStatus);
    return (): void => follower.stop();
  }, [path, first]);
  return (
    <div className="video-screen">
      <canvas ref={canvas} role="img" aria-label="The source’s picture" />
      {status.error && <Message text={brief(status.error)} />}
      {status.isBehind && <Message kind="note" text={BEHIND} />}
    </div>
  );
}

export function PictureView(): ReactElement | null {
  const info = useInspection(useActiveSource())?.info;
  const timecode = useLiveText(position, timecodeAt);
  if (!info?.picture) return null;
  const { picture, timecodeRate, files } = info;
  const rate = timecodeRate ? describeRate(timecodeRate) : picture.frameRate && `${picture.frameRate} fps`;
  const facts = [picture.codec.toUpperCase(), `${picture.width} × ${picture.height}`, rate];
  return (
    <div className="video-view">
      <Screen key={JSON.stringify([files, picture])} path={files[0].path} picture={picture} />
      <div className="video-bar">
        <Button icon={StepBack} variant="quiet" label="Previous frame" onClick={(): void => step(picture, -1)} />
        <Button icon={StepForward} variant="quiet" label="Next frame" onClick={(): void => step(picture, 1)} />
        <span className="video-timecode" ref={timecode} />
        <span className="faint ellipsis">{facts.filter(Boolean).join(' · ')}</span>
      </div>
    </div>
  );
}
