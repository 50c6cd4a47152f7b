import '@fontsource-variable/inter/wght.css';
import './theme.css';
import { createRoot } from 'react-dom/client';
import { start } from './actions/start.ts';
import { App } from './frame/App.tsx';

start();
createRoot(document.getElementById('root') as HTMLElement).render(<App />);
