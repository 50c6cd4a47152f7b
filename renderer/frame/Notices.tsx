import { Info, TriangleAlert, X } from 'lucide-react';
import type { ReactElement } from 'react';
import { Button } from '../controls/Button.tsx';
import { dismiss, useNotices } from '../store/notices.ts';

export function Notices(): ReactElement {
  const notices = useNotices((state) => state.notices);
  return (
    <div className="notices" role="log" aria-label="Notices">
      {notices.map((notice) => (
        <div key={notice.text} className={`notice ${notice.kind}`}>
          {notice.kind === 'problem' ? <TriangleAlert aria-hidden /> : <Info aria-hidden />}
          <p className="grow">{notice.text}</p>
          <Button icon={X} label="Dismiss" help="" variant="quiet" onClick={(): void => dismiss(notice)} />
        </div>
      ))}
    </div>
  );
}
