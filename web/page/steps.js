// The tour's words. Each step starts from the default settings, with its own on top.

/**
 * @typedef {object} Step
 * @property {string} name As in `?tour=`.
 * @property {string} title
 * @property {import('../api.js').Stage} stage Gives it its colour.
 * @property {string} text
 * @property {string} task
 * @property {string[]} controls
 * @property {string} shader
 * @property {import('./engine.js').Values} settings An `atlas` of `snug` is about as large as the frame.
 * @property {import('./engine.js').Values} [builtIn] More settings, for the built-in scene.
 */

/** @type {Step[]} */
export const STEPS = [
  {
    name: 'visibility',
    title: 'Find what is visible',
    stage: 'visibility',
    text: 'A usual renderer shades the pixels of the screen. This one shades a texture, so it must first know what belongs in it. It draws each triangle’s number in place of a colour, and keeps the triangles that own at least one pixel.',
    task: 'Drag the frame to look around, and watch the count of visible triangles change.',
    controls: ['view'],
    shader: 'atlas/visibility',
    settings: { view: 'triangles', atlas: 'snug' },
  },
  {
    name: 'charts',
    title: 'Join triangles into charts',
    stage: 'charts',
    text: 'Visible triangles that share a vertex form a chart, shown here in one colour. A chart ends only where its surface ends or goes out of sight, so its border is no seam that you could see. Files split their vertices at every crease and texture seam, so those are first welded together again.',
    task: 'Turn welding off: smooth surfaces fall into pieces, and each new border is a seam. Point at a chart to find it in the atlas.',
    controls: ['weld', 'view', 'rate'],
    shader: 'atlas/charts',
    settings: { view: 'charts', atlas: 'snug' },
  },
  {
    name: 'boxes',
    title: 'Put a box around each chart',
    stage: 'boxes',
    text: 'A chart goes into the atlas just as it looks on the screen, so the packer needs only its bounding box. Blinn’s trick finds that box without clipping, by clamping each corner to the screen. That is wasteful for triangles that reach far outside, so each is first cut by the one plane that helps most.',
    task: 'Turn the clip off. Boxes at the edges of the frame grow, and the scale that fits may fall.',
    controls: ['clip', 'boxes'],
    shader: 'atlas/blinn',
    settings: { boxes: 'true', atlas: 'snug' },
  },
  {
    name: 'order',
    title: 'Stand them up, and sort them',
    stage: 'order',
    text: 'Tall boxes are the hardest to place, so they go first. Every box that is wider than tall turns by 90°, and drops into a bucket for its height. Ties are always broken in the same way, so a still view gives the same atlas, and never flickers.',
    task: 'Scrub from the frame, taken apart, to one long line of boxes.',
    controls: ['progress', 'replay'],
    shader: 'atlas/order',
    settings: { layout: 'order', replay: 'true', boxes: 'true', atlas: 'snug' },
  },
  {
    name: 'pack',
    title: 'Fold the line, and push',
    stage: 'pack',
    text: 'A prefix sum tells every box at once where it starts on the line, and cutting the line at the atlas’s width gives the rows. One row runs from the left and two from the right, so that tall boxes do not pile up on one side. Then each box is pushed up until it meets the row above.',
    task: 'Scrub slowly through the second half, and see how much height the push wins back.',
    controls: ['progress', 'replay'],
    shader: 'atlas/pack',
    settings: { layout: 'fold', replay: 'true', atlas: 'snug' },
  },
  {
    name: 'scales',
    title: 'Try 64 scales at once',
    stage: 'pack',
    text: 'If the boxes do not fit, they all shrink by the same factor, so that no part of the picture suffers more than another. The GPU packs 64 factors side by side, and the largest that fits wins. Each bar is the height that one of them needs.',
    task: 'Choose a bar to see its layout.',
    controls: [],
    shader: 'atlas/choose',
    settings: { layout: 'scales', atlas: 'snug' },
  },
  {
    name: 'shade',
    title: 'Shade the atlas',
    stage: 'shade',
    text: 'Now the costly part runs: materials, lights and shadows, once for each texel of each chart. The rate says how many texels a pixel gets along each axis, whatever the screen’s resolution. The grid on the frame shows those texels, in blocks of 8 by 8, and it is even everywhere.',
    task: 'Halve the rate: about a quarter as many texels are shaded. Scroll or pinch the atlas to zoom down to them.',
    controls: ['rate', 'view'],
    shader: 'shading/shade',
    settings: { view: 'texels', rate: '0.5', atlas: 'snug' },
  },
  {
    name: 'frame',
    title: 'Draw the frame from it',
    stage: 'resolve',
    text: 'Each pixel looks its colour up in the atlas, and does no shading of its own. Visibility is still found for every pixel, and the filter skips texels that lie across a crease, so outlines stay sharp however low the rate. On the right, a small picture scaled up has blurred them.',
    task: 'Drag the divider, lower the rate, and switch to the plain bilinear filter.',
    controls: ['rate', 'filter', 'magnifier'],
    shader: 'shading/filter',
    settings: { compare: 'upsample', rate: '0.25', atlas: 'snug' },
  },
  {
    name: 'freeze',
    title: 'Step out of the camera',
    stage: 'resolve',
    text: 'The atlas is now frozen, and you have stepped aside from the camera that it was made for, which is drawn in amber. Shading sticks to the surfaces, so new views can be drawn from it at almost no cost. What that camera could not see was never shaded, and shows in violet.',
    task: 'Drag, or fly with W, A, S and D, to look behind things.',
    controls: ['freeze'],
    shader: 'app/roam',
    settings: { freeze: 'true', atlas: 'snug' },
  },
  {
    name: 'tight',
    title: 'Pack tighter than the paper',
    stage: 'boxes',
    text: 'A chart’s box is mostly empty, or filled with surface that something else hides. Tight bounds only the visible pixels, cuts each chart along a grid so that the boxes hug it, and shades only the texels that a pixel will read. The same atlas then holds a sharper picture, for less work.',
    task: 'Switch between Tight and FastAtlas, or take one idea away, and watch the scale and the shaded texels.',
    controls: ['method', 'cell', 'pixel_boxes', 'exact_fold', 'sparse'],
    shader: 'atlas/boxes',
    settings: { method: 'tight', boxes: 'true', atlas: 'snug' },
  },
  {
    name: 'meshlet',
    title: 'A rival: meshlets',
    stage: 'charts',
    text: 'Neff and others (2022) cut the scene into fixed patches of up to 84 triangles, and pack each into a block whose sides are powers of two. Blocks are shaded apart, and shrink by different amounts when room is short. Seams then run across smooth surfaces, wherever two meshlets meet.',
    task: 'Move the magnifier along a wall or an arch. Show the chart colours to see where the seams come from.',
    controls: ['view', 'magnifier', 'packer'],
    shader: 'rivals/superblocks',
    settings: { method: 'meshlet', compare: 'fastatlas', wipe: '0.6', rate: '0.5', atlas: 'snug' },
  },
  {
    name: 'sas',
    title: 'A rival: shading atlas streaming',
    stage: 'charts',
    text: 'Mueller and others (2018) stretch patches of one to three triangles over rectangles. A patch’s shape in the atlas is not its shape on the screen, and no block may exceed a fixed size. Large or slanted triangles get too few texels along one axis, and smear.',
    task: 'Show the texel grid: on the left its squares are stretched, and differ from triangle to triangle.',
    controls: ['view', 'magnifier'],
    shader: 'rivals/flat',
    settings: { method: 'sas', compare: 'fastatlas', wipe: '0.6', atlas: 'snug' },
  },
  {
    name: 'static',
    title: 'A rival: one static atlas',
    stage: 'charts',
    text: 'The oldest way unwraps the whole scene once, as for a light map. Every surface keeps its texels, whether it is near, far or out of sight. Most of the atlas lies idle, and what is close to the camera is a blur.',
    task: 'Zoom in and out. Even the largest atlas cannot keep up from close by.',
    controls: ['atlas', 'view'],
    shader: 'rivals/static',
    settings: { method: 'static', compare: 'fastatlas' },
    builtIn: { camera: '1' },
  },
  {
    name: 'stream',
    title: 'Stream the atlas as video',
    stage: 'resolve',
    text: 'A server can shade, and send the atlas as video to a light client, such as a headset. Here it passes through your browser’s encoder and decoder a few times a second. The frame is drawn from the last atlas that arrived, at the display’s own rate, so the camera never waits for the network.',
    task: 'Send one atlas a second, or starve the bitrate, and move the camera.',
    controls: ['bitrate', 'updates'],
    shader: 'app/roam',
    settings: { stream: 'true', drift: 'true', atlas: 'snug' },
  },
];
