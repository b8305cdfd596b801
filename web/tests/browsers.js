// Finds the browser. Run on its own, it prints the path or fails.
// @ts-nocheck: the scripts import this, but tests carry no types.

import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable'];
const ON_MACOS = '/Applications/Google Chrome.app/Contents/MacOS/Google Chrome';

export function chromiumPath() {
  const onPath = NAMES.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)));
  for (const path of process.env.CHROME ? [process.env.CHROME] : [...onPath, ON_MACOS]) {
    try {
      accessSync(path, constants.X_OK);
      return path;
    } catch {
      continue;
    }
  }
  throw new Error('Chromium was not found. Put it on PATH, or name it in the variable CHROME.');
}

if (process.argv[1] === fileURLToPath(import.meta.url)) console.log(chromiumPath());
