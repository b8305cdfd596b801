// The page's API, `window.fastatlas`. docs/page.md describes each setting.

export type Method = 'fastatlas' | 'tight' | 'forward' | 'upsample' | 'meshlet' | 'meshlet_uv' | 'sas' | 'static' | 'screen';
export type Point = string | readonly [number, number, number];

/** What is drawn. The command takes the same names. */
export interface RenderSettings {
  method: Method;
  packer: 'auto' | 'fold' | 'superblock';
  /** As in `1920x1080`. */
  size: string;
  atlas: number;
  rate: number;
  holds: 'color' | 'light';
  lighting: 'direct' | 'traced';
  paths: number;
  /** Paths a frame. Unless it is set, the page fits it to the GPU. */
  path_budget: number;
  /** WGSL with `fn shade(at: Point) -> vec3f`. Set from a script, it runs at once. */
  shader: string;
  part: 'all' | 'light' | 'material';
  filter: 'edges' | 'bilinear';
  scales: 16 | 32 | 64;
  weld: boolean;
  clip: boolean;
  pixel_boxes: boolean;
  cell: number;
  exact_fold: boolean;
  sparse: boolean;
  guided: boolean;
  samples: 1 | 4;
  /** Or the URL of a panorama: an `.hdr`, `.exr`, JPEG or PNG. */
  environment: 'auto' | 'sky' | 'studio' | 'none' | (string & {});
  sun: boolean;
  /** In stops. */
  exposure: number | 'auto';
  /** `auto`, or as in `808080`. */
  background: string;
  /** A name, or a number from 0. */
  variant: string | number;
  camera: number | 'auto' | 'inside';
  eye: Point;
  target: Point;
  fov: number;
  lights: number;
  animation: number | 'all';
  time: number;
  reuse: 'off' | 'atlas' | 'reproject';
  refresh: number;
  tint_reused: boolean;
  /** The side of the cube of eyes that one atlas serves, in the scene's units. 0 is none. */
  headbox: number | 'auto';
  /** In degrees, up to 180. */
  headbox_turn: number;
  views: number;
  baseline: number | 'auto';
  effect: 'none' | 'dof' | 'foveated';
  focus: string | readonly [number, number];
  mip_bias: number;
  /** In MB. */
  texture_budget: number;
}

/** How the page shows it. */
export interface PageSettings {
  scene: string;
  scene_index: number;
  view: 'shaded' | 'triangles' | 'charts' | 'texels' | 'error' | 'links' | 'folds' | 'eyes';
  teaching: boolean;
  fit: boolean;
  figure: 'none' | 'clip';
  triangle_x: number;
  triangle_z: number;
  boxes: boolean;
  layout: 'atlas' | 'order' | 'fold' | 'scales';
  progress: number;
  replay: boolean;
  candidate: number;
  compare: Method;
  compare_holds: 'color' | 'light';
  same_rays: boolean;
  wipe: number;
  magnifier: boolean;
  flip: boolean;
  freeze: boolean;
  frozen_eye: Point;
  frozen_target: Point;
  wiggle: boolean;
  stream: boolean;
  /** In Mbit/s. */
  bitrate: number;
  /** Atlases a second. */
  updates: number;
  navigation: 'orbit' | 'fly';
  drift: boolean;
  play: boolean;
  tour: string;
  embed: boolean;
}

type AllSettings = RenderSettings & PageSettings;

/** Any value may be spelled as in the URL. `null` restores the default. */
export type Settings = { [Name in keyof AllSettings]?: AllSettings[Name] | string | null };

export type Stage = 'visibility' | 'charts' | 'boxes' | 'order' | 'pack' | 'shade' | 'resolve';

/** Figures that do not apply to the method are left out. */
export interface Figures {
  adapter: string;
  triangles: number;
  covered_pixels: number;
  shaded_texels: number;
  missing_pixels: number;
  /** Of a frozen or streamed frame, or one with a headbox or several views: the covered pixels that the atlas does not hold. */
  unshaded_pixels?: number;
  effective_rate: number;
  visible_triangles?: number;
  charts?: number;
  boxes?: number;
  scale?: number;
  superblock?: number;
  folded_triangles?: number;
  folded_charts?: number;
  occupancy?: number;
  stretch_l2?: number;
  stretch_linf?: number;
  /** With traced light, only once its reference has settled, which takes the setting `flip`. */
  flip?: number;
  reused?: number;
  /** With traced light: the rays of this frame, and how far it has settled, from 0 to 1. */
  rays?: number;
  settled?: number;
  bvh_bytes?: number;
  /** While streaming: the encoded atlases' size at the chosen update rate, in Mbit/s. */
  bandwidth?: number;
  memory_bytes: number;
  /** GPU times. An adapter without timestamps gives only `frame`. */
  ms: { frame: number } & { [Name in Stage]?: number };
  warnings: string[];
  /** By the warning's text, whose wording may change. A warning that only a person can act on has no entry. */
  warning_kinds: Record<string, WarningKind>;
}

export interface WarningKind {
  kind: 'ignored' | 'limited' | 'weakened' | 'over_texture_budget' | 'misfit' | 'lowered_scale' | 'unlisted_triangles' | 'unlisted_samples';
  /** With the first three kinds: the setting's name. */
  setting?: string;
}

export interface Course {
  path?: 'auto' | 'turn' | 'orbit' | 'fly' | 'sway' | 'walk' | 'scatter';
  frames?: number;
  /** How much of the path's full circle is taken. */
  degrees?: number;
}

/** With traced light there is no forward rendering to compare with, and these two are left out. */
export interface BenchmarkFigures extends Figures {
  flip: number;
  /** The time of the same view with forward rendering. */
  forward_ms: number;
}

/** What `fastatlas bench` prints, and the browser's name. The figures are means over the frames. */
export interface BenchmarkReport extends BenchmarkFigures {
  browser: string;
  settings: Record<string, string>;
  /** The name of the model's file, or `built-in`. */
  scene: string;
  /** Where the path starts. An orthographic camera has no `fov`. */
  camera: { eye: [number, number, number]; target: [number, number, number]; fov: number | null };
  /** The one that was taken, so never `auto`. */
  path: string;
  frames: number;
  degrees: number;
  /** How many times each frame was drawn, back to back. */
  repeats: number;
  reused_between_refreshes?: number;
  per_frame: BenchmarkFigures[];
}

/** What `fastatlas check` prints, and the browser's name. */
export interface CheckReport {
  passed: boolean;
  browser: string;
  adapter: string;
  limits: Record<string, number>;
  /** `difference` is null for a stage that gives its known answer. */
  results: { method: Method; stage: string; difference: string | null }[];
  /** Of the scene and the settings on show. Left out if a stage is wrong, or if the benchmark is cancelled. */
  benchmark?: Pick<BenchmarkReport, 'settings' | 'ms' | 'forward_ms' | 'flip'>;
}

/** Each promise settles once a frame shows the result. It rejects with the message that the page shows. */
export interface FastAtlas {
  /** The first frame is drawn. */
  readonly ready: Promise<void>;
  /** A load that is cancelled, or overtaken by a later one, rejects with an `AbortError`. */
  load(source: string | URL | File | DataTransfer | Iterable<File | { path: string; file: Blob }>): Promise<void>;
  /** If any value is refused, none is applied. */
  set(settings: Settings): Promise<void>;
  /** `flip: false` saves drawing the forward reference. */
  stats(options?: { flip?: boolean }): Promise<Figures>;
  benchmark(course?: Course): Promise<BenchmarkReport>;
  /** Resolves to a `.glb` of the room, the object or the view that `bake_for` names. A bake that is cancelled rejects with an `AbortError`. */
  bake(): Promise<File>;
  check(): Promise<CheckReport>;
}

declare global {
  interface Window {
    fastatlas: FastAtlas;
  }
}
