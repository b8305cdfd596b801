// Reads `tests/released.json`.

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './harness.js';

const releases = JSON.parse(readFileSync(join(ROOT, 'tests/released.json'), 'utf8'));

/** What all releases have promised under this heading. */
export const released = (section) => releases.flatMap((release) => release[section] ?? []);
