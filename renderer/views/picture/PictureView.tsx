import { StepBack, StepForward } from 'lucide-react';
import { type ReactElement, useCallback, useEffect, useRef, useState } from 'react';
import { seek } from '../../actions/transport.ts';
import { Button } from '../../controls/Button.tsx';
import { Message } from '../../controls/Message.tsx';
import { brief } from '../../format.ts';
import { useLiveText } from '../../frame/use-live-text.ts';
import { type ShownVideo, useShownVideo } from '../../store/picture.ts';
import { position } from '../../store/position.ts';
import { clockOf, describeRate, timecodeAt } from '../../store/timecode.ts';
import { PictureFollower, type PictureStatus } from './follow-transport.ts';
import './picture.css';

const BEHIND = 'The picture is late, because this computer decodes it too slowly. A smaller copy will keep up.';

function step({ picture, placedAtS }: ShownVideo, frames: number): void {
  const rate = picture.frameRate ?? 25;
  const startS = picture.startS + placedAtS;
  const current = Math.floor((position.getState() - startS) * rate + 0.03);
  seek(startS + (current + frames) / rate);
}

function Screen({ video }: { video: ShownVideo }): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const [status, setStatus] = useState<PictureStatus>({});
  const [first] = useState(video);
  useEffect(() => {
    const follower = new PictureFollower(canvas.current as HTMLCanvasElement, first, setStatus);
    return (): void => follower.stop();
  }, [first]);
  return (
    <div className="video-screen">
      <canvas ref={canvas} aria-busy={status.isSeeking} role="img" aria-label="The source’s picture" />
      {status.error && <Message text={brief(status.error)} />}
      {status.isBehind && <Message kind="note" text={BEHIND} />}
    </div>
  );
}

function Video({ video }: { video: ShownVideo }): ReactElement {
  const { info, picture, placedAtS } = video;
  const format = useCallback((timeS: number) => timecodeAt(timeS, clockOf(info, placedAtS)), [info, placedAtS]);
  const timecode = useLiveText(position, format);
  const { timecodeRate, files } = info;
  const rate = timecodeRate ? describeRate(timecodeRate) : picture.frameRate && `${picture.frameRate} fps`;
  const facts = [picture.codec.toUpperCase(), `${picture.width} × ${picture.height}`, rate];
  return (
    <div className="video-view">
      <Screen key={JSON.stringify([files, picture, placedAtS])} video={video} />
      <div className="video-bar">
        <Button icon={StepBack} variant="quiet" label="Previous frame" onClick={(): void => step(video, -1)} />
        <Button icon={StepForward} variant="quiet" label="Next frame" onClick={(): void => step(video, 1)} />
        <span className="video-timecode" ref={timecode} />
        <span className="faint ellipsis">{facts.filter(Boolean).join(' · ')}</span>
      </div>
    </div>
  );
}

export function PictureView(): ReactElement | null {
  const video = useShownVideo();
  return video && <Video video={video} />;
}
