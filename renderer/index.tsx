import '@fontsource-variable/inter/wght.css';
import './theme.css';
import { Tooltip } from 'radix-ui';
import { createRoot } from 'react-dom/client';
import { connect } from './client/client.ts';

connect();
createRoot(document.getElementById('root') as HTMLElement).render(
  <Tooltip.Provider delayDuration={600} skipDelayDuration={0}>
    <h1>Periphon</h1>
  </Tooltip.Provider>,
);
