// What only an atlas can do; then three ideas that make one view's light cheaper, and when none of them pays.

/** @type {import('../../engine.js').Values} */
const AGAINST_SCREEN = { method: 'tight', compare: 'screen', rate: '0.125', atlas: 'cramped' };

/** @type {import('../../engine.js').Values} */
const HEADBOX = { method: 'tight', headbox: 'auto', headbox_turn: '10' };

/** @type {import('../steps.js').Step[]} */
export const WHY = [
  {
    name: 'once',
    title: 'Shade once, and look from anywhere nearby',
    stage: 'shade',
    text: 'This light is path-traced into an atlas, a texture that holds the surfaces themselves. It was made for a whole box of eyes around the camera, the headbox, so it also holds what is hidden from here. While you stay in that box, a frame only reads the atlas. The light goes on settling as you move, and once it has settled, no more rays are cast. A screen buffer must trace again whatever comes into view.',
    task: 'Wait for the light to settle, then drag a little and watch the rays. Choose no headbox, and drag again.',
    controls: ['headbox'],
    figures: ['Rays a frame', 'Light settled'],
    shader: 'multiview/search',
    settings: { ...HEADBOX, lighting: 'traced', holds: 'light', rate: '0.25', paths: '32' },
    builtIn: { headbox: '2.5' },
  },
  {
    name: 'eyes',
    title: 'Each eye adds only what the others lack',
    stage: 'visibility',
    text: 'The atlas is laid out from nine eyes: the middle of the headbox, and its corners. Amber lines are that box’s edges. What the middle eye sees is grey. Each corner adds, in a colour of its own, only what was hidden before or seen too coarsely. So in a box of half a metre, nine views take less than twice the samples of one. A larger box takes more, and so does the room to turn that this one has. The same atlas can serve both eyes of a headset, or the dozens of views of a 3D display.',
    task: 'Drag a little: coloured strips appear where a screen buffer would have holes. Then choose two views, which are both drawn from this atlas, in their true colours.',
    controls: ['view', 'views'],
    figures: ['Shaded texels', 'Not in the atlas'],
    shader: 'multiview/insert',
    settings: { ...HEADBOX, view: 'eyes', rate: '0.5' },
    builtIn: { headbox: '2.5' },
  },
  {
    name: 'why',
    title: 'For one view: first, filter the noise',
    stage: 'shade',
    text: 'Path tracing gives soft shadows and indirect light, but a few paths leave noise. Both sides here follow the same number from every pixel. The right side shows them as they are. The left side averages neighbours that lie in one plane, and keeps its light as the camera moves. This is the largest gain of the three, and it needs no atlas: games do it in a screen buffer, as here.',
    task: 'Drag the divider, then move the camera: the right side starts again, and the left side reprojects what it had.',
    controls: ['paths'],
    figures: ['Rays a frame', 'Light settled'],
    shader: 'trace/denoise',
    settings: { lighting: 'traced', method: 'screen', holds: 'light', paths: '2', compare: 'forward' },
  },
  {
    name: 'sharp',
    title: 'Second, make the light sparse',
    stage: 'resolve',
    text: 'This buffer has one sample for every 16 pixels. That is nearly enough for light, which changes slowly across a surface. So on the left it holds only light, and each pixel applies its own texture to that. On the right it holds finished colour, as the paper’s atlas does, and the textures blur with it. This idea needs no atlas either.',
    task: 'Lower the rate further, and see which side you can still read.',
    controls: ['rate', 'part', 'magnifier'],
    shader: 'shading/traced_color',
    settings: { lighting: 'traced', method: 'screen', holds: 'light', rate: '0.25', paths: '32', compare: 'screen', compare_holds: 'color' },
    builtIn: { camera: '1' },
  },
  {
    name: 'thin',
    title: 'Third, give each surface its own samples',
    stage: 'charts',
    text: 'A screen buffer holds one surface in each sample, so a thin one can fall between the samples and must borrow from its neighbours, as on the right. The atlas on the left cuts what is visible into charts, and each chart has samples of its own, however thin it is. That takes more samples. Both sides hold colour here, which makes the gain plain to see; with light it is slight.',
    task: 'Drag the divider across thin things that stand before others, such as railings and leaves.',
    controls: ['rate', 'magnifier'],
    figures: ['Shaded texels', 'FLIP between them'],
    shader: 'texels/filter',
    settings: AGAINST_SCREEN,
    builtIn: { eye: '4,1.7,4.6', target: '0,3.6,0', fov: '30' },
  },
  {
    name: 'plain',
    title: 'Where charts add nothing',
    stage: 'charts',
    text: 'On a wide wall or floor, a chart is just a piece of the screen. The atlas on the left and the screen buffer on the right then take the same samples and draw the same picture, and the atlas has paid to cut and pack them. Most of a typical view is like this, so for a single view the charts gain little.',
    task: 'Drag the divider, and try to find a difference.',
    controls: ['rate', 'magnifier'],
    figures: ['Tight time', 'Screen buffer time', 'FLIP between them'],
    shader: 'texels/filter',
    settings: AGAINST_SCREEN,
    builtIn: { eye: '9.2,2.05,0.1', target: '10.5,2.08,0', fov: '40' },
  },
  {
    name: 'cost',
    title: 'When it does not pay',
    stage: 'visibility',
    text: 'An atlas has costs of its own: it must be cut, packed and read, every frame. With direct lighting, as here, there is little shading to save. Drawing a smaller picture and scaling it up, as on the right, is then quicker, and even shading every pixel may be. A lower rate pays only when lighting is expensive, in an atlas as in a screen buffer.',
    task: 'Compare the two times. Then add 200 lights, and see the gap close.',
    controls: ['lights', 'compare'],
    figures: ['Tight time', 'Upsample time', 'Forward time'],
    shader: 'shading/upsample',
    settings: { method: 'tight', rate: '0.5', compare: 'upsample', atlas: 'snug' },
  },
];
