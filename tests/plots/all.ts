/** `npm run plots` redraws every plot in the manual from the product's own output. */
import { readdirSync } from 'node:fs';

for (const file of readdirSync(new URL('.', import.meta.url))) {
  if (file !== 'all.ts' && file.endsWith('.ts')) await import(`./${file}`);
}
