import { Component, type ReactNode } from 'react';
import { messageOf } from '../../dsp/core/errors.ts';
import { Button } from '../controls/Button.tsx';
import { Message } from '../controls/Message.tsx';

interface GuardState {
  readonly failure: string | null;
}

/** A panel that fails to draw must not take the transport, the volume or unsaved work with it. */
export class Guard extends Component<{ children: ReactNode }, GuardState> {
  override state: GuardState = { failure: null };

  static getDerivedStateFromError(error: unknown): GuardState {
    return { failure: messageOf(error) };
  }

  override render(): ReactNode {
    if (this.state.failure === null) return this.props.children;
    return (
      <div className="guard">
        <Message text={`This part of the window failed to draw: ${this.state.failure}`}>
          <Button onClick={(): void => this.setState({ failure: null })}>Try again</Button>
        </Message>
      </div>
    );
  }
}
