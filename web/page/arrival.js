// Shows stills of the opening view while the renderer is fetched. It is a script of its own, so that it waits for no other.

import { showStills } from './panels/still-pictures.js';

const query = new URLSearchParams(location.search);
document.body.classList.toggle('embedded', ['1', 'true', 'on'].includes(query.get('embed') ?? ''));
// These settings would show something else than the stills do.
const differs = ['scene', 'teaching', 'eye', 'target', 'camera', 'fov', 'size', 'method', 'view', 'figure', 'layout'].some((name) => query.has(name));
const step = /^[a-z_]+$/.exec(query.get('tour') ?? '')?.[0];
document.body.classList.toggle('touring', Boolean(step));
if (!differs && window.name !== 'fastatlas-viewer') showStills(step ?? 'opening');
