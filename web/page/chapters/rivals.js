// The atlases that the paper compares itself with.

/** @type {import('../steps.js').Step[]} */
export const RIVALS = [
  {
    name: 'meshlet',
    title: 'Meshlets',
    stage: 'charts',
    text: 'Neff and others (2022) cut the scene into fixed patches of up to 84 triangles, and pack each into a block whose sides are powers of two. Blocks are shaded apart, and shrink by different amounts when room is short. Seams then run across smooth surfaces, wherever two meshlets meet.',
    task: 'Drag the divider across a seam, and show the chart colours to see where it comes from.',
    controls: ['view', 'magnifier', 'packer'],
    shader: 'packers/superblocks',
    settings: { method: 'meshlet', compare: 'fastatlas', wipe: '0.75', atlas: 'cramped' },
    builtIn: { eye: '-2.6,6.7,-6.1', target: '-3,6.8,-7.2', atlas: '256' },
    sight: 'The banner’s gold stripes break below its sun.',
  },
  {
    name: 'sas',
    title: 'Shading atlas streaming',
    stage: 'charts',
    text: 'Mueller and others (2018) stretch patches of one to three triangles over rectangles. A patch’s shape in the atlas is not its shape on the screen, and no block may exceed a fixed size. Large or slanted triangles get too few texels along one axis, and smear.',
    task: 'Show the texel grid: its squares are stretched, and differ from triangle to triangle.',
    controls: ['view', 'magnifier'],
    shader: 'texels/flat_charts',
    settings: { method: 'sas', compare: 'fastatlas', atlas: 'snug' },
    builtIn: { eye: '2.2,1.5,3.6', target: '0.6,0,1', atlas: '512' },
    sight: 'On the left, the floor’s medallion runs into streaks.',
  },
  {
    name: 'static',
    title: 'One static atlas',
    stage: 'charts',
    text: 'The oldest way unwraps the whole scene once, as for a light map. Every surface keeps its texels, whether it is near, far or out of sight. Most of the atlas lies idle, and what is close to the camera is a blur.',
    task: 'Zoom in and out. Even the largest atlas cannot keep up from close by.',
    controls: ['atlas', 'view'],
    shader: 'rivals/static_atlas',
    settings: { method: 'static', boxes: 'true', compare: 'fastatlas' },
    builtIn: { camera: '1' },
    sight: 'The left half of the plaque cannot be read.',
  },
];
