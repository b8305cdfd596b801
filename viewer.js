// Defines <fastatlas-viewer>. article.html is its manual.

import { FastAtlasViewer, defineViewer } from './web/element/element.js';

defineViewer();

export { FastAtlasViewer };
