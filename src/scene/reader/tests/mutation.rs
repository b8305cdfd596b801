//! Damages valid models and environments at random. The loader may refuse them, but must not panic, hang or run away with
//! memory, and what it accepts must be safe to draw. A case is fixed by its number and the corpus.

use std::path::Path;
use std::sync::mpsc;
use std::time::{Duration, Instant};

use fastrand::Rng;
use serde_json::{Value, json};

use super::model::{Dropped, Model, glb};
use super::viewer::{Viewer, settings};
use super::{animation, corpus, formats, panoramas};
use crate::scene::reader::container;
use crate::scene::{BlockFormat, Scene, images, limits};

/// Far above any case's time, even on a busy machine.
const HANG: Duration = Duration::from_secs(600);
/// A vector that grows holds its old and its doubled storage for a moment.
const MOST_BYTES: u64 = 3 * limits::DECODED_BYTES;
/// One case in so many is an environment, which takes as long as that many models.
const ENVIRONMENT_EVERY: u64 = 50;
const EDGES: [u32; 14] =
    [0, 1, 2, 3, 4, 127, 255, 256, 65535, 1 << 16, 0x7f80_0000, 0x7f7f_ffff, 1 << 31, u32::MAX];

#[test]
fn seeded_mutations_never_break_the_loader() {
    let report = run(made_seeds(), 0..6000);
    assert!(report.loaded > 600 && report.loaded < 5400, "{report:?}");
}

#[test]
fn what_survives_mutation_can_be_drawn() {
    let (seeds, viewer) = (made_seeds(), Viewer::new());
    let survivors = (0..).filter_map(|case| Some((case, mutant(&seeds, case).load().ok()?)));
    for (case, scene) in survivors.filter(|(_, scene)| scene.triangles() < 1000).take(120) {
        println!("case {case}");
        let mut renderer = viewer.open(scene);
        renderer.render(&settings("method=fastatlas time=0.7")).unwrap();
        assert_eq!(pollster::block_on(renderer.figures()).unwrap().missing_pixels, 0);
    }
}

#[test]
#[ignore = "scripts/fuzz runs it"]
fn fuzz() {
    let number = |name| std::env::var(name).unwrap().parse::<u64>().unwrap();
    let end = Instant::now() + Duration::from_secs(number("FUZZ_SECONDS"));
    let first = number("FUZZ_FIRST_CASE");
    let cases = (first..).take_while(move |&case| case == first || Instant::now() < end);
    println!(
        "{:#?}",
        run([made_seeds(), if cfg!(corpus) { real_seeds() } else { Vec::new() }].concat(), cases)
    );
}

fn made_seeds() -> Vec<Dropped> {
    let changes = formats::TWINS.iter().chain(animation::SLIDES).map(|(_, change)| *change);
    changes
        .chain([formats::instanced, formats::staged])
        .map(|change| Model::card_with(change).files())
        .collect()
}

/// The corpus's small models, and its small KTX2 textures on the card.
fn real_seeds() -> Vec<Dropped> {
    let mut seeds = Vec::new();
    for row in corpus::manifest() {
        let files = with_siblings(&row.path);
        for (_, bytes) in
            files.0.iter().filter(|(path, bytes)| path.ends_with(".ktx2") && bytes.len() < 100_000)
        {
            seeds.push(Model::card_with(|card| card.image = bytes.clone()).files());
        }
        seeds.extend((row.bytes < 60_000).then_some(files));
    }
    seeds
}

/// A model first, and then the files beside it that are not models.
pub fn with_siblings(model: &Path) -> Dropped {
    let entries = std::fs::read_dir(model.parent().unwrap()).unwrap().map(|entry| entry.unwrap().path());
    let is_model = |path: &Path| path.extension().is_some_and(|end| end == "gltf" || end == "glb");
    let mut paths: Vec<_> = entries.filter(|path| path.is_file() && !is_model(path)).collect();
    paths.sort();
    paths.insert(0, model.into());
    let read = |path: &std::path::PathBuf| {
        (path.file_name().unwrap().to_string_lossy().into(), std::fs::read(path).unwrap())
    };
    Dropped(paths.iter().map(read).collect())
}

#[derive(Debug, Default)]
struct Report {
    cases: u64,
    loaded: u64,
    /// Each with the number of its case.
    most_bytes: (u64, u64),
    slowest: (Duration, u64),
    panics: Vec<u64>,
}

fn run(seeds: Vec<Dropped>, cases: impl Iterator<Item = u64> + Send + 'static) -> Report {
    let (starts, started) = mpsc::channel();
    let worker = std::thread::spawn(move || {
        let mut report = Report::default();
        let environments = panoramas::seeds();
        let loads = |case: u64| match case % ENVIRONMENT_EVERY {
            0 => panoramas::exercise(&mutant_environment(&environments, case)),
            _ => mutant(&seeds, case).load().map(exercise).is_ok(),
        };
        for case in cases {
            starts.send(case).unwrap();
            let start = Instant::now();
            let memory = allocation_counter::measure(|| match std::panic::catch_unwind(|| loads(case)) {
                Ok(loaded) => report.loaded += u64::from(loaded),
                Err(_) => report.panics.push(case),
            });
            report.cases += 1;
            report.most_bytes = report.most_bytes.max((memory.bytes_max, case));
            report.slowest = report.slowest.max((start.elapsed(), case));
        }
        report
    });
    let last = std::iter::from_fn(|| started.recv_timeout(HANG).ok()).last();
    assert_eq!(started.try_recv(), Err(mpsc::TryRecvError::Disconnected), "case {last:?} hangs");
    let report = worker.join().unwrap();
    assert!(report.panics.is_empty() && report.most_bytes.0 < MOST_BYTES, "{report:?}");
    report
}

/// Checks what the renderer relies on, and runs what it would run.
fn exercise(scene: Scene) {
    assert!(scene.indices.iter().all(|&index| (index as usize) < scene.vertices.len()));
    assert!(scene.vertices.iter().all(|vertex| vertex.position.is_finite()));
    assert!(scene.bounds.radius().is_finite() && scene.reach.radius().is_finite());
    for animation in 0..scene.rig.animations.len().min(3) {
        let pose = scene.pose(crate::settings::Clip::One(animation), 0.7);
        assert!(pose.transforms.iter().chain(&pose.joints).all(|transform| transform.is_finite()));
        assert!(pose.weights.iter().all(|weight| weight.is_finite()));
    }
    for image in &scene.images {
        if let Ok(decoded) = images::decode(
            &image.bytes,
            128,
            BlockFormat::ALL
                .get(image.bytes.iter().map(|&byte| usize::from(byte)).sum::<usize>() % 4)
                .copied(),
        ) {
            assert!([decoded.width, decoded.height].iter().all(|side| (1..=128).contains(side)));
        }
    }
}

fn mutant(seeds: &[Dropped], case: u64) -> Dropped {
    let random = &mut Rng::with_seed(case);
    let mut files = random.choice(seeds).unwrap().clone();
    let parts = container::split("seed", &files.0[0].1).unwrap();
    let mut json: Value = serde_json::from_str(&parts.json).unwrap();
    let binary = parts.binary.map(|range| files.0[0].1[range].to_vec());
    files.0[0].1 = binary.unwrap_or_default();
    for _ in 0..random.u32(1..4) {
        if random.bool() {
            mutate_json(&mut json, random);
        } else if let Some(file) =
            random.choice(Vec::from_iter(files.0.iter_mut().filter(|file| !file.1.is_empty())))
        {
            mutate_bytes(&mut file.1, random);
        }
    }
    let (text, model) = (json.to_string().into_bytes(), &mut files.0[0].1);
    *model = if model.is_empty() && random.bool() { text } else { glb(&text, model) };
    if random.u32(..16) == 0 {
        files = Dropped::of([("mutant.zip", files.zip())]);
        mutate_bytes(&mut files.0[0].1, random);
    } else if random.u32(..16) == 0 {
        mutate_bytes(model, random);
    }
    files
}

fn mutant_environment(seeds: &[Vec<u8>], case: u64) -> Vec<u8> {
    let random = &mut Rng::with_seed(case);
    // The first is the only Radiance one.
    let mut bytes = if random.u32(..4) == 0 { &seeds[0] } else { random.choice(seeds).unwrap() }.clone();
    for _ in 0..random.u32(1..4) {
        if !bytes.is_empty() {
            mutate_bytes(&mut bytes, random);
        }
    }
    bytes
}

fn mutate_bytes(bytes: &mut Vec<u8>, random: &mut Rng) {
    // Headers are at the start, and a zip's at the end.
    let reach = if random.bool() { bytes.len() } else { bytes.len().min(200) };
    let at =
        if random.u32(..5) == 0 { bytes.len() - 1 - random.usize(..reach) } else { random.usize(..reach) };
    let edge = random.choice(EDGES).unwrap();
    let rest = &mut bytes[at..];
    match random.u32(..8) {
        0 | 1 => rest[0] ^= 1 << random.u32(..8),
        2 => rest[0] = random.u8(..),
        3 => rest.iter_mut().zip(edge.to_be_bytes()).for_each(|(byte, new)| *byte = new),
        4 | 5 => bytes[at & !3..].iter_mut().zip(edge.to_le_bytes()).for_each(|(byte, new)| *byte = new),
        6 => bytes.insert(at, random.u8(..)),
        _ => bytes.truncate(at),
    }
}

fn mutate_json(json: &mut Value, random: &mut Rng) {
    let mut pointers = Vec::new();
    list_pointers(json, "", &mut pointers);
    let [Some(pointer), Some(other)] = [random.choice(&pointers), random.choice(&pointers)] else { return };
    let other = json.pointer(other).cloned().unwrap_or_default();
    let Some(value) = json.pointer_mut(pointer) else { return };
    let odd = [
        json!(-1),
        json!(0.5),
        json!(1e-40),
        json!(-3e38),
        json!(1e300),
        json!(u64::MAX),
        json!(""),
        json!([]),
        json!({}),
    ];
    *value = match (random.u32(..8), value.take()) {
        (0, _) => Value::Null,
        (1, _) => other,
        (2, _) => random.choice(odd).unwrap(),
        (_, Value::Array(mut items)) => {
            items.extend(random.choice(items.clone()));
            random.shuffle(&mut items);
            items.into()
        }
        (_, Value::String(_)) => json!(random.choice(WORDS.split(' ').collect::<Vec<_>>())),
        (3 | 4, Value::Number(number)) => json!(number.as_f64().unwrap() + f64::from(random.i32(-3..4))),
        (5, _) => json!(random.u32(..12)),
        _ => json!(random.choice(EDGES)),
    };
}

const WORDS: &str = "SCALAR VEC2 VEC3 VEC4 MAT2 MAT4 STEP CUBICSPLINE weights rotation scale MASK BLEND INDICES \
    TRIANGLES ATTRIBUTES OCTAHEDRAL QUATERNION COLOR directional card.bin paint.png % data:,%ff ../é";

fn list_pointers(value: &Value, pointer: &str, pointers: &mut Vec<String>) {
    let children: Vec<(String, &Value)> = match value {
        Value::Object(object) => object.iter().map(|(key, child)| (key.clone(), child)).collect(),
        Value::Array(items) => {
            items.iter().enumerate().map(|(index, child)| (index.to_string(), child)).collect()
        }
        _ => return,
    };
    for (step, child) in children {
        let pointer = format!("{pointer}/{step}");
        list_pointers(child, &pointer, pointers);
        pointers.push(pointer);
    }
}
