// Full screen, with larger text, for a lecture. Where a browser has none, as on an iPhone, the layout still changes.

import { find, onClick, write } from '../dom.js';

export function offerFullScreen() {
  const root = document.documentElement;
  const arrange = (/** @type {boolean} */ presenting) => {
    root.classList.toggle('presenting', presenting);
    write('#full-screen', presenting ? 'Leave full screen' : 'Full screen');
    scrollTo(0, 0);
  };
  onClick('#full-screen', () => {
    const presenting = !root.classList.contains('presenting');
    arrange(presenting);
    // An iframe may refuse.
    if (presenting) root.requestFullscreen?.().catch(() => {});
    else if (document.fullscreenElement) void document.exitFullscreen();
  });
  document.addEventListener('fullscreenchange', () => arrange(Boolean(document.fullscreenElement)));

  // The stage covers the top of the window, so whatever scrolls into view must stop below it.
  const stage = find('.stage');
  new ResizeObserver(() => root.style.setProperty('--stage-height', `${stage.offsetHeight}px`)).observe(stage);
}
