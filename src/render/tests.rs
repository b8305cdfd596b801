//! The frame that comes out of the atlas.

use glam::{Affine2, Affine3A, Vec3};
use pollster::block_on;

use crate::atlas::Plan;
use crate::gpu::WorkShape;
use crate::gpu_scene::Setup;
use crate::render::{Recipe, Renderer, Shading};
use crate::scene::{Image, Sampler, Scene, Texture};
use crate::shading::{Illumination, resolve};
use crate::testing::*;

const METHODS: [&str; 2] = ["method=fastatlas", "method=tight"];

impl Renderer {
    /// Draws with a plan that no setting gives.
    fn draw_altered(&mut self, pairs: &str, alter: impl Fn(Plan) -> Plan) -> crate::Figures {
        let settings = &self.effective(&settings(pairs));
        let mut recipe = Recipe::new(&self.scene, settings).unwrap();
        let Shading::Atlas(_, method) = &mut recipe.shading else { panic!("{pairs} has no atlas") };
        method.plan = alter(method.plan.clone());
        self.shade(settings, recipe, 1).unwrap();
        block_on(self.figures()).unwrap()
    }
}

fn one_wall(paint: impl Fn(Vec3) -> Vec3) -> Scene {
    let mut scene = Scene::default();
    scene.add_painted(&wall(4.0, 0.0, 24), unlit(Vec3::ONE), &[Affine3A::IDENTITY], paint);
    scene
}

#[test]
fn no_pixel_is_missing_and_stretch_is_even() {
    let gpu = gpu();
    for seed in 0..5 {
        let (scene, view) = clutter(seed);
        let mut renderer = renderer(&gpu, scene);
        for method in ["method=fastatlas", "method=tight cell=16", "method=tight sparse=false"] {
            for (rate, atlas) in
                [(2.0, 1024), (1.0, 256), (0.77, 512), (0.5, 256), (0.125, 256), (0.0625, 256)]
            {
                let figures = renderer.draw(&format!("{view} {method} rate={rate} atlas={atlas}"));
                let label = format!("seed {seed} {method} rate {rate}");
                assert_eq!((figures.missing_pixels, &figures.warnings[..]), (0, &[][..]), "{label}");
                let atlas = figures.atlas.unwrap();
                for stretch in [atlas.stretch_l2, atlas.stretch_linf] {
                    assert!((stretch * atlas.scale * rate - 1.0).abs() < 0.01, "{label}: {stretch}");
                }
            }
        }
    }
}

#[test]
fn a_view_gives_the_same_atlas_every_time() {
    let gpu = gpu();
    for method in METHODS {
        let (scene, view) = clutter(3);
        let mut first = renderer(&gpu, scene);
        let mut second = first.sibling();
        let options = format!("{view} {method} size=400x300 atlas=256");
        first.draw(&options);
        let expected = block_on(first.atlas()).unwrap();
        for other in ["eye=0,0,5", "eye=2,1,0", "fov=20"] {
            second.draw(&format!("{options} {other}"));
            second.draw(&options);
            assert!(block_on(second.atlas()).unwrap() == expected, "{method} after {other}");
        }
    }
}

#[test]
fn the_frame_comes_from_the_atlas_alone() {
    let mut renderer = renderer(&gpu(), one_wall(|_| Vec3::X));
    for method in METHODS {
        renderer.draw(&format!("{FRONT_VIEW} {method}"));
        assert!(renderer.pixels().rgba.chunks(4).all(|pixel| pixel == [255, 0, 0, 255]));

        let (plan, atlas) = (&renderer.buffers().plan, &renderer.buffers().filter.atlas_color);
        let layout =
            wgpu::TexelCopyBufferLayout { bytes_per_row: Some(4 * plan.atlas), ..Default::default() };
        let paint = [20, 90, 200, 255].repeat(plan.atlas.pow(2) as usize);
        renderer.scene.gpu.queue.write_texture(
            atlas.texture().as_image_copy(),
            &paint,
            layout,
            atlas.texture().size(),
        );
        let pool = &mut Default::default();
        let color = renderer.scene.gpu.submit(pool, |recorder| {
            let setup = Setup::new(&renderer.scene, renderer.settings().unwrap(), None).unwrap();
            let (light, seen) = (Illumination::new(recorder, &setup), setup.in_view(recorder, &setup.view));
            let depths = seen.draw_depths(recorder, 1);
            resolve::record(recorder, renderer.buffers(), &seen, &depths, &light)
        });
        assert!(
            renderer.read_texels::<[u8; 4]>(&color).iter().all(|pixel| *pixel == [20, 90, 200, 255]),
            "{method}"
        );
    }
}

#[test]
fn no_fringe_shows_where_surfaces_meet() {
    let gpu = gpu();
    for seed in 0..3 {
        let (mut scene, view) = clutter(seed);
        scene.add(&wall(200.0, -8.0, 1), unlit(Vec3::ONE), &[Affine3A::IDENTITY]);
        scene.materials.iter_mut().for_each(|material| *material = unlit(Vec3::ONE));
        scene.vertices.iter_mut().for_each(|vertex| vertex.color = [u16::MAX; 4]);
        let mut renderer = renderer(&gpu, scene);
        renderer.draw(&format!("{view} method=forward"));
        let expected = renderer.pixels();
        for options in ["method=fastatlas", "method=tight", "filter=bilinear"] {
            for rate in [1.0, 0.5, 0.25, 0.125] {
                renderer.draw(&format!("{view} {options} rate={rate}"));
                let worst = differences(&renderer.pixels(), &expected).into_iter().max();
                assert!(worst <= Some(1), "seed {seed} {options} rate {rate}: {worst:?}");
            }
        }
    }
}

#[test]
fn tight_at_the_full_rate_equals_forward_rendering() {
    let mut renderer = renderer(&gpu(), Scene::built_in().unwrap());
    let figures = renderer.draw("method=tight size=320x180 lights=3");
    assert_eq!(figures.atlas.unwrap().scale, 1.0);
    assert!(renderer.flip_in_half_pixels() < 0.25);

    // Without textures, drivers have next to no freedom.
    let mut plain = Scene::built_in().unwrap();
    plain.materials.iter_mut().for_each(|material| material.textures = Default::default());
    let mut plain = crate::testing::renderer(&renderer.scene.gpu, plain);
    plain.draw("method=tight size=320x180 lights=3");
    assert!(plain.flip_in_half_pixels() < 0.1);

    let upsampled = [0.5, 0.25].map(|rate| {
        renderer.draw(&format!("method=upsample size=320x180 rate={rate}"));
        renderer.mean_flip()
    });
    let through_atlas = [0.5, 0.25].map(|rate| {
        renderer.draw(&format!("method=tight size=320x180 rate={rate}"));
        renderer.mean_flip()
    });
    assert!(through_atlas[0] < through_atlas[1] && upsampled[0] < upsampled[1]);
    assert!(
        through_atlas[0] < upsampled[0] && through_atlas[1] < upsampled[1],
        "{through_atlas:?} {upsampled:?}"
    );
}

#[test]
fn tight_shades_on_pixel_centres_at_whole_fractions_of_the_rate() {
    let mut renderer = renderer(&gpu(), one_wall(|position| 0.5 + 0.5 * (position * 9.0).map(f32::sin)));
    renderer.draw(&format!("{FRONT_VIEW} method=forward"));
    let expected = renderer.pixels();
    for step in [2, 4, 8] {
        renderer.draw(&format!("{FRONT_VIEW} method=tight rate={}", 1.0 / step as f32));
        let errors = differences(&renderer.pixels(), &expected);
        let rows = errors.chunks(expected.width as usize).step_by(step);
        let worst = rows.flat_map(|row| row.iter().step_by(step)).max();
        assert!(worst <= Some(&1), "one pixel in {step}: {worst:?}");
    }
}

#[test]
fn cuts_between_cells_leave_no_seam() {
    let (scene, view) = clutter(1);
    let gpu = gpu();
    let ripples = one_wall(|position| 0.5 + 0.5 * (position * 9.0).map(f32::sin));
    for (scene, view) in [(ripples, FRONT_VIEW), (scene, &view)] {
        let mut renderer = renderer(&gpu, scene);
        for rate in [0.125, 0.3] {
            let [uncut, cut] = [0, 16].map(|cell| {
                let figures = renderer.draw(&format!("{view} method=tight rate={rate} cell={cell}"));
                (renderer.pixels(), figures.shaded_texels, figures.atlas.unwrap().boxes)
            });
            assert!(cut.2 > uncut.2 + 50);
            assert_eq!(differences(&cut.0, &uncut.0).into_iter().max(), Some(0), "rate {rate}");
            assert_eq!(cut.1, uncut.1, "a texel that two boxes hold is shaded once");
        }
    }
}

#[test]
fn overshading_averages_light() {
    // Columns of black and white, each half a pixel wide in this view.
    let mut png = std::io::Cursor::new(Vec::new());
    let stripes = image::GrayImage::from_fn(256, 1, |x, _| image::Luma([if x % 2 == 0 { 0 } else { 255 }]));
    stripes.write_to(&mut png, image::ImageFormat::Png).unwrap();
    let mut scene = one_wall(|_| Vec3::ONE);
    scene.images.push(Image { name: "stripes".into(), size: None, bytes: png.into_inner() });
    let nearest = wgpu::FilterMode::Nearest;
    let sampler =
        Sampler { wrap: [wgpu::AddressMode::Repeat; 2], magnify: nearest, minify: nearest, mipmap: None };
    scene.materials[0].textures[0] =
        Some(Texture { image: 0, sampler, uv_set: 0, transform: Affine2::IDENTITY });
    scene.vertices.iter_mut().for_each(|vertex| vertex.uv[0] = vertex.position.truncate() / 6.0);
    let mut renderer = renderer(&gpu(), scene);
    for method in METHODS {
        renderer.draw(&format!("{FRONT_VIEW} {method} size=128x128 fov=90 rate=2"));
        let half_light = |pixel: &[u8]| pixel[0].abs_diff(188) <= 1;
        assert!(renderer.pixels().rgba.chunks(4).all(half_light), "{method}");
    }
}

#[test]
fn four_samples_smooth_edges_and_creases_for_few_more_texels() {
    let gpu = gpu();
    let (scene, view) = clutter(2);
    let mut renderer = renderer(&gpu, scene);
    renderer.draw(&format!("{view} method=forward samples=4"));
    let smooth = renderer.pixels();
    let error = |renderer: &Renderer| {
        differences(&renderer.pixels(), &smooth).iter().map(|&own| f64::from(own).powi(2)).sum::<f64>()
    };
    for method in [
        "tight",
        "tight cell=16",
        "fastatlas",
        "meshlet",
        "sas",
        "tight effect=foveated",
        "tight rate=0.3",
        "tight atlas=256 size=900x600",
    ] {
        let [(one, jagged), (four, left)] = [1, 4].map(|samples| {
            let figures = renderer.draw(&format!("{view} method={method} samples={samples}"));
            assert_eq!(figures.missing_pixels, 0, "{method}");
            (
                f64::from(figures.shaded_texels),
                (renderer.pixels().width == smooth.width).then(|| error(&renderer)),
            )
        });
        assert!(four < 1.3 * one, "{method}: {one} {four}");
        assert!(
            !method.ends_with("tight") || left < jagged.map(|jagged| 0.3 * jagged),
            "{jagged:?} {left:?}"
        );
        assert!(left <= jagged, "{method}: {jagged:?} {left:?}");
    }
}

#[test]
fn bands_do_not_show() {
    let (scene, view) = clutter(2);
    let mut renderer = renderer(&gpu(), scene);
    for method in ["method=fastatlas", "method=tight cell=0"] {
        let options = format!("{view} {method} atlas=256");
        renderer.draw(&options);
        let whole = renderer.pixels();
        renderer.draw_altered(&options, |plan| Plan { bands: 8, band_rows: 32, ..plan });
        assert!(renderer.pixels() == whole, "{method}");
    }
}

#[test]
fn the_picture_stays_whole_when_the_boxes_do_not_fit() {
    let mut scene = one_wall(|_| Vec3::Y);
    let place = |index: u32| Vec3::new((index % 110) as f32 - 55.0, (index / 110) as f32 - 40.0, 1.0) * 0.04;
    let places: Vec<_> = (0..8800).map(|index| Affine3A::from_translation(place(index))).collect();
    scene.add(&wall(0.015, 0.0, 1), unlit(Vec3::Y), &places);
    let mut renderer = renderer(&gpu(), scene);
    for method in METHODS {
        let options = format!("{FRONT_VIEW} {method} size=384x256");
        let crowded = renderer.draw(&format!("{options} atlas=256"));
        let crowded = (crowded, renderer.pixels(), "larger atlas");
        let outnumbered = renderer.draw_altered(&options, |plan| Plan { box_capacity: 100, ..plan });
        for (figures, picture, remedy) in [crowded, (outnumbered, renderer.pixels(), "Move closer")] {
            assert!(figures.warnings.concat().contains(remedy), "{method}: {:?}", figures.warnings);
            assert_eq!(figures.missing_pixels, 0);
            assert!(picture.rgba.chunks(4).all(|pixel| pixel == [0, 255, 0, 255]), "{method}");
        }
    }
}

#[test]
fn a_rehearsal_finds_the_pipelines_of_a_frame_and_draws_nothing() {
    let (gpu, (scene, view)) = (gpu(), clutter(4));
    let mut renderer = renderer(&gpu, scene);
    for options in ["", "method=tight reuse=atlas", "method=upsample rate=0.5", "effect=dof"] {
        let options = format!("{view} {options}");
        let missing = renderer.missing_pipelines(&settings(&options)).unwrap();
        assert!(!missing.is_empty() && renderer.missing_pipelines(&settings(&options)).unwrap() == missing);
        missing.into_iter().for_each(|pipeline| gpu.build(pipeline));
        let built = gpu.pipeline_count();
        assert_eq!([(); 2].map(|()| renderer.draw(&options).missing_pixels), [0; 2]);
        assert_eq!(gpu.pipeline_count(), built, "{options}");
    }
}

#[test]
fn a_frame_that_is_repeated_for_timing_counts_once() {
    let (scene, view) = clutter(4);
    let mut renderer = renderer(&gpu(), scene);
    let options = format!("{view} reuse=atlas refresh=2");
    let once = [(); 2].map(|()| (renderer.draw(&options).reused, renderer.pixels()));
    let repeated = [(); 2].map(|()| {
        renderer.render_times(&settings(&options), 5).unwrap();
        (block_on(renderer.figures()).unwrap().reused, renderer.pixels())
    });
    assert!(once == repeated && once[0].0 == 0.0 && once[1].0 > 0.5);
}

#[test]
fn a_change_of_size_keeps_the_atlas_and_frees_the_old_frame() {
    let (scene, view) = clutter(4);
    let mut renderer = renderer(&gpu(), scene);
    let first = renderer.draw(&view).memory_bytes;
    let atlas = renderer.buffers().filter.atlas_color.clone();
    assert!(renderer.draw(&format!("{view} size=400x300")).memory_bytes > first);
    assert_eq!(renderer.draw(&view).memory_bytes, first);
    assert!(renderer.buffers().filter.atlas_color == atlas);
}

#[test]
fn a_moving_view_creates_no_buffers_or_textures() {
    let (scene, view) = clutter(4);
    let mut renderer = renderer(&gpu(), scene);
    for options in ["", "method=tight", "method=upsample rate=0.5", "reuse=reproject refresh=3", "effect=dof"]
    {
        let created = [0, 1, 2, 3, 4, 5, 6].map(|step| {
            renderer.draw(&format!("{view} {options} eye=0.0{step},0.2,1"));
            renderer.created()
        });
        assert_eq!(created[2], created[6], "{options}");
    }
}

#[test]
fn the_work_of_a_gpu_and_of_a_cpu_gives_one_frame() {
    let gpu = gpu();
    // The first also has Direct3D's atomics.
    let mut renderers =
        [gpu.with_work_shape(WorkShape::Gpu).without_atomic_load(), gpu.with_work_shape(WorkShape::Cpu)]
            .map(|gpu| renderer(&gpu, Scene::built_in().unwrap()));
    for options in ["", "method=tight", "method=tight rate=0.3 cell=16", "method=meshlet", "effect=dof"] {
        let [wide, narrow] = renderers.each_mut().map(|renderer| {
            let figures = renderer.draw(&format!("size=322x181 {options}"));
            (figures.shaded_texels, figures.missing_pixels, renderer.pixels())
        });
        assert_eq!((wide.0, wide.1), (narrow.0, 0), "{options}");
        // Two pixels may be equally near a texel, and a run then picks one.
        let differing =
            differences(&wide.2, &narrow.2).into_iter().filter(|&difference| difference > 1).count();
        assert!(differing < 300, "{options}: {differing}");
    }
}

#[test]
fn a_frame_withdraws_all_its_claims() {
    let (scene, view) = clutter(2);
    let mut renderer = renderer(&gpu(), scene);
    for options in [
        "",
        "method=tight rate=0.3 cell=16",
        "method=tight rate=2 cell=16",
        "method=static",
        "atlas=256 size=900x700",
    ] {
        renderer.draw(&format!("{view} {options}"));
        let (gpu, side) = (renderer.scene.gpu.clone(), renderer.buffers().plan.atlas);
        let pool = renderer.history.frame_pools().find(|pool| pool.tally.indirect_dispatches > 0).unwrap();
        let (created, tally) = (pool.created, pool.tally);
        let claims = gpu.submit(pool, |recorder| recorder.buffer::<u32>("texel claims", side * side));
        assert_eq!(pool.created, created, "this is the frame's own buffer");
        pool.tally = tally;
        assert!(renderer.read::<u32>(&claims).iter().all(|&claim| claim == 0), "{options}");
    }
}

#[test]
fn a_frame_clears_little_and_has_few_indirect_dispatches() {
    let mut renderer = renderer(&gpu().with_work_shape(WorkShape::Gpu), Scene::built_in().unwrap());
    for method in METHODS {
        let figures = renderer.draw(&format!("{method} size=64x64 atlas=2048"));
        let tally = renderer
            .history
            .frame_pools()
            .map(|pool| pool.tally)
            .max_by_key(|tally| tally.indirect_dispatches)
            .unwrap();
        // The owners, 4 bytes a texel, are the only thing of the atlas's size.
        assert!((4 << 22..20_000_000).contains(&tally.cleared_bytes), "{method}: {tally:?}");
        assert!(
            (10..=17).contains(&tally.indirect_dispatches) && figures.missing_pixels == 0,
            "{method}: {tally:?}"
        );
    }
}

#[test]
#[cfg_attr(not(corpus), ignore = "FASTATLAS_CORPUS is not set")]
fn real_scenes_meet_the_targets() {
    let gpu = gpu();
    for name in ["sponza", "breakfast-room", "littlest-tokyo"] {
        let (scene, view) = corpus_view(name);
        let mut renderer = renderer(&gpu, scene);
        let figures = renderer.draw(&format!("{view} size=1920x1080 atlas=2048 method=tight"));
        let atlas = figures.atlas.unwrap();
        // Not the worst stretch, which one sliver decides where a rasterizer snaps corners coarsely.
        assert!(atlas.scale > 0.995 && (atlas.stretch_l2 - 1.0).abs() < 0.005, "{name}: {atlas:?}");
        assert!(renderer.flip_in_half_pixels() < 0.25, "{name}");
        for method in METHODS {
            for rate in [1.0, 0.125] {
                let figures = renderer.draw(&format!("{view} size=640x360 atlas=2048 {method} rate={rate}"));
                assert_eq!(figures.missing_pixels, 0, "{name} {method} {rate}");
            }
        }
    }
}
