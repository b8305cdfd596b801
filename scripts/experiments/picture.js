// The methods side by side, on the built-in scene.

import { join } from 'node:path';
import { ROOT } from './lab.js';

const METHODS = ['forward', 'tight', 'fastatlas', 'meshlet', 'sas', 'static'];
const VIEW = { eye: '7.6,1.9,1.1', target: '10.5,2.0,0', atlas: 1024 };

/** @type {import('./lab.js').Experiment} */
export const picture = {
  measure(lab) {
    const inputs = METHODS.flatMap((method) => {
      const out = join(lab.scratch, `${method}.png`);
      lab.command(['render'], { ...VIEW, method, out });
      return ['-i', out];
    });
    const label = 'x=8:y=8:fontsize=22:fontcolor=white:box=1:boxcolor=black:boxborderw=8';
    const tiles = METHODS.map((method, index) => `[${index}]crop=480:360,drawtext=text=${method}:${label}[${method}];`);
    const grid = `${tiles.join('')}${METHODS.map((method) => `[${method}]`).join('')}xstack=grid=3x2`;
    lab.run('ffmpeg', ['-y', ...inputs, '-filter_complex', grid, '-q:v', '3', join(ROOT, 'docs/images/methods.jpg')]);
    return [VIEW];
  },

  describe: ([{ atlas }]) => `### Side by side

The middle of a frame of the built-in scene, from an atlas of ${atlas}.

![One view drawn by ${METHODS.join(', ')}](images/methods.jpg)`,
};
