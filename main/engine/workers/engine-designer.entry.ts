import { serve, yieldToAudio } from './calls.ts';
import { design } from './designer.ts';

yieldToAudio();
serve({ design });
