/* tslint:disable */
/* eslint-disable */

export class Benchmark {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    report(): string;
    static start(viewer: Viewer, settings: string, path: string, frames: number, degrees: number): Benchmark;
    /**
     * Resolves to the number of frames that have been measured, which stays 0 during the warm-up.
     */
    step(): Promise<number>;
}

/**
 * What `loadScene` in `web/loader/index.js` resolves to.
 */
export class LoadedScene {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * Takes what the worker sent.
     */
    static unpack(packed: Uint8Array): LoadedScene;
}

export class Panes {
    free(): void;
    [Symbol.dispose](): void;
    /**
     * `redraw` is called once for the display's next frame after any input or request.
     */
    constructor(frame: HTMLCanvasElement, atlas: HTMLCanvasElement, redraw: Function);
    requestRedraw(): void;
    /**
     * Zooms the atlas's canvas out, to show this share of the atlas's width.
     */
    showAtlas(width?: number | null): void;
}

/**
 * The GPU's part of `suite.html`.
 */
export class SuiteTrials {
    free(): void;
    [Symbol.dispose](): void;
    camera(): string;
    /**
     * `view` has the camera.
     */
    constructor(viewer: Viewer, view: string);
    /**
     * From a `Trial` to its `Sample`.
     */
    run(trial: string): Promise<string>;
    triangles(): number;
}

export class Viewer {
    private constructor();
    free(): void;
    [Symbol.dispose](): void;
    /**
     * What `bake_for` comes to with these settings, in quotes.
     */
    bakeKind(settings: string, has_turn: boolean): string;
    /**
     * Resolves to the packed bake and its report. `progress` gets each step and its share, and cancels by throwing.
     */
    bake(settings: string, has_turn: boolean, has_atlas: boolean, progress: (step: string, share: number) => void): Promise<[Uint8Array<ArrayBuffer>, string]>;
    /**
     * The box that stage 3 gives a lone triangle, as its two corners in pixels.
     */
    boundTriangle(corners: Float32Array | number[], settings: string): Promise<string>;
    /**
     * The boxes' sizes on the screen, as the CSV that `fastatlas pack` reads.
     */
    boxes(): Promise<string>;
    buildPipeline(index: number): void;
    /**
     * The packer's evenly spaced scales, as shares of the rate, and their heights, as shares of the atlas's.
     */
    candidates(): Promise<string> | undefined;
    /**
     * Rejects with what is wrong with a shading function.
     */
    checkShader(source: string): Promise<void>;
    /**
     * Runs the stages on seeded input, and resolves to the report of `fastatlas check`.
     */
    check(): Promise<string>;
    /**
     * Submits the frame that is shown beyond the wipe, or stops showing one.
     */
    compare(settings?: string | null): void;
    /**
     * The figures of the frame beyond the wipe.
     */
    comparedFigures(): Promise<string> | undefined;
    /**
     * What there is to choose from in the scene.
     */
    contents(): string;
    /**
     * Asks the device for one of those, and keeps nothing. `web/page/frames/pipelines.js` says why.
     */
    describePipeline(index: number): void;
    /**
     * The browser's `GPUDevice`.
     */
    device(): {lost: Promise<unknown>, adapterInfo?: Record<string, string | boolean>};
    /**
     * The mean FLIP between the two sides of the wipe.
     */
    difference(): Promise<number> | undefined;
    /**
     * Submits a frame that is drawn from the last atlas, without shading.
     */
    drawNovelView(settings: string): void;
    /**
     * The values that the rules have `changed` in this scene, and the settings that are `ignored`, each with its warning.
     */
    effectiveSettings(settings: string): string;
    /**
     * The mean FLIP of what is shown against forward rendering with these settings.
     */
    error(settings: string): Promise<number>;
    /**
     * The width and the height of the part of the atlas that holds boxes, as shares of its side.
     */
    extent(): Promise<string> | undefined;
    figures(): Promise<string>;
    /**
     * Settles once the GPU has done all that was submitted, and rejects with what went wrong.
     */
    finished(): Promise<void>;
    /**
     * What each stage has made of this pixel of the last frame.
     */
    followPixel(x: number, y: number): Promise<string> | undefined;
    /**
     * Shades the atlas that `drawNovelView` then draws from.
     */
    freeze(settings: string): void;
    /**
     * Held keys act for `seconds`. In `flying` mode a drag turns the head, and zooming goes forward.
     */
    input(panes: Panes, settings: string, seconds: number, flying: boolean): string;
    /**
     * Whether frames with these settings can do without `reopen`.
     */
    isUploadedFor(settings: string): boolean;
    /**
     * The file that `surround` must be given before frames with these settings, if there is one.
     */
    lackedEnvironment(settings: string): string | undefined;
    /**
     * Whether `useBvh` must come before frames with these settings.
     */
    lacksBvh(settings: string): boolean;
    /**
     * Whether the last frame did without its headbox. Another from the same camera makes that.
     */
    lacksHeadbox(): boolean;
    /**
     * The camera's settings after a drag to the right and down, in heights of the frame, and a zoom.
     */
    nudged(settings: string, right: number, down: number, zoom: number): string;
    static open(scene: LoadedScene, settings: string): Promise<Viewer>;
    /**
     * The box that the last `present` found under the pointer.
     */
    picked(): Promise<string> | undefined;
    /**
     * The arguments of `new ImageData`, for the frame or the atlas.
     */
    picture(of_atlas: boolean): Promise<[Uint8ClampedArray<ArrayBuffer>, number, number]>;
    /**
     * Returns how many pipelines frames with these settings have yet to build. Without settings, those that
     * pointing at the last frame has.
     */
    planWarmUp(settings?: string | null): number;
    /**
     * As [`Renderer::prepare`].
     */
    prepare(settings: string): number | undefined;
    /**
     * Draws both canvases.
     */
    present(panes: Panes, request: string): void;
    /**
     * What the name of the saved frame ends with, if it is a quilt.
     */
    quiltSuffix(): string;
    /**
     * The size of each view in a quilt that is saved, as in `420x560`.
     */
    quiltViewSize(views: number, width: number, height: number): string;
    /**
     * Makes the atlas that was last sent, as it was decoded, the one that a novel view is drawn from.
     */
    receive(decoded: ImageBitmap): void;
    /**
     * Submits a frame. Returns whether it shaded the whole atlas, which it need not inside a headbox or with reuse.
     */
    render(settings: string): boolean;
    /**
     * The same scene again: with another budget or variant, or on a new device after this one is lost.
     */
    reopen(settings: string): Promise<Viewer>;
    /**
     * Drops all that frames have made, which after a fault may be unusable.
     */
    reset(): void;
    /**
     * Shades the next atlas of the stream, and draws it on `canvas`, which must always be the same one.
     */
    send(settings: string, canvas: OffscreenCanvas): void;
    /**
     * How far the light has settled: in the frame, beyond the wipe, and in the reference of `error`.
     */
    settled(): Float32Array;
    /**
     * The builder's first arguments.
     */
    soup(): [Float32Array<ArrayBuffer>, Uint32Array<ArrayBuffer>];
    /**
     * `values` are what the decoders have made of that file.
     */
    surround(name: string, values: Float32Array | number[]): void;
    /**
     * The last frame's `ms`, with the times of the frames that have been drawn since to compare it with.
     */
    times(): Promise<string>;
    /**
     * Takes what the builder gives.
     */
    useBvh(children: Uint32Array | number[], level_ends: Uint32Array | number[]): void;
    /**
     * Says whether the views are shown in turn.
     */
    wiggle(wiggles: boolean): void;
}

/**
 * The most bytes that one load may download.
 */
export function byteLimit(): number;

/**
 * As `Viewer.effectiveSettings`, before there is a scene.
 */
export function effectiveSettings(settings: string): string;

/**
 * The URL of the bindings and the compiled module, from which the worker makes its instance.
 */
export function loaderProgram(): any[];

export function packFetched(name: string, bytes: Uint8Array | number[], host: any, scene_index?: number | null): Uint8Array;

export function packListed(paths: string[], host: any, scene_index?: number | null): Uint8Array;

/**
 * The URIs that a model will probably read, so that they can be fetched side by side.
 */
export function referencedFiles(name: string, bytes: Uint8Array | number[]): string[];

/**
 * The settings' `names`, their `defaults`, and those that `rebuild` pipelines when they change.
 */
export function settingsTable(): string;

/**
 * The value as the setting `like` spells it, if it has one. Throws what is wrong with it, under `name`.
 */
export function spellSetting(name: string, like: string, value: string): string | undefined;

export function useDecoders(decoders: any): void;

