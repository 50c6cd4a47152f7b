import { serve, yieldToAudio } from './calls.ts';
import { designer } from './designer.ts';

yieldToAudio();
serve(designer);
