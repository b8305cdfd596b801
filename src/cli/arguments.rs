//! The command's flags. Those for settings come from the settings' own table.

use std::io::Read;
use std::path::PathBuf;

use clap::{Arg, ArgAction, ArgMatches, Command, value_parser};

use super::console;
use crate::error::{Error, Result};
use crate::measure::route::Path;
use crate::settings::{MOST_SHADER_BYTES, OPTIONS, SettingOption, Settings};

/// Its flag names a file, where the setting holds the text.
pub(super) const SHADER: &str = "shader";

/// Exits after printing the help, or the message for wrong usage.
pub(super) fn parse() -> ArgMatches {
    command().try_get_matches().unwrap_or_else(|error| {
        // The message quotes the wrong argument, which may be a file's name with control codes in it.
        let escaped = std::env::args_os().map(|argument| console::escaped(&argument.to_string_lossy()));
        command().try_get_matches_from(escaped).err().unwrap_or(error).exit()
    })
}

fn command() -> Command {
    let render = scene_command("render", "Draw one frame, once its light has settled").args([
        file("out", "Where to write the frame, as PNG, JPEG or WebP; - is standard output").required(true),
        file("atlas-out", "The same for the atlas"),
        file("flip-out", "The same for the FLIP error map"),
        file("stats", "Where to write the frame's figures, as JSON"),
    ]);
    let bench = scene_command("bench", "Print figures averaged along a camera path, as JSON").args([
        flag("path", "auto, turn, orbit, fly, sway, walk or scatter")
            .default_value("auto")
            .value_parser(str::parse::<Path>),
        flag("frames", "How many frames to measure")
            .default_value("30")
            .value_parser(value_parser!(u32).range(1..=100_000)),
        flag("degrees", "How much of the path's circle to take")
            .default_value("360")
            .allow_hyphen_values(true)
            .value_parser(degrees),
        flag("no-flip", "Leave out FLIP, which draws every frame twice").action(ArgAction::SetTrue),
        flag("settled", "Let traced light settle, and make the headbox's atlas, before the first frame")
            .action(ArgAction::SetTrue),
        file("frame-dir", "A folder for each frame, as 00000.png and so on"),
        file("atlas-dir", "The same for each frame's atlas"),
    ]);
    let bake = scene_command(
        "bake",
        "Save a lit room, object or view as a glTF file that needs no lights, or as a web page",
    )
    .arg(file("out", "Where to write it, as GLB, glTF or HTML; - is standard output").required(true));
    let picture =
        |name, shown| Arg::new(name).value_name(shown).required(true).value_parser(value_parser!(PathBuf));
    let flip = Command::new("flip")
        .about("Print each picture's mean FLIP against a reference, as JSON")
        .args([picture("reference", "REFERENCE.png"), picture("pictures", "PICTURE.png").num_args(1..)]);
    let pack = Command::new("pack")
        .about("Pack boxes on the GPU, and print the layout as JSON")
        .arg(
            Arg::new("boxes")
                .value_name("BOXES.csv")
                .help("Rows of width,height; under a header, also names and quantities")
                .required(true)
                .value_parser(value_parser!(PathBuf)),
        )
        .arg(
            flag("packer", "The paper's fold, or the exact one")
                // Not the setting of the same name.
                .id("fold")
                .value_name("packer")
                .default_value("fold")
                .value_parser(["fold", "tight"]),
        )
        .args([
            // Not the settings of these names either: an atlas for a few boxes may be smaller than one for a frame.
            flag("atlas", "The atlas's side in texels: a power of two from 8 to 8192")
                .id("side")
                .value_name("VALUE")
                .default_value("2048")
                .value_parser(small_atlas),
            flag("scales", "How many evenly spaced scales are tried, from 1 to 64")
                .id("candidates")
                .value_name("VALUE")
                .default_value("64")
                .value_parser(|text: &str| {
                    text.trim()
                        .parse()
                        .ok()
                        .filter(|count: &u32| (1..=64).contains(count))
                        .ok_or("use a whole number from 1 to 64")
                }),
            flag("steps", "Also print what the paper's fold works out along the way")
                .action(ArgAction::SetTrue),
            file("out", "Where to write a figure of the layout as SVG, or the JSON; - is standard output"),
            file("verify", "A layout to check, as JSON in the form that this prints")
                .conflicts_with_all(["steps", "out"]),
        ]);
    let suite = Command::new("suite")
        .about("Say in about a minute whether an atlas pays on a scene and this GPU")
        .args(scene_flags())
        .args(
            OPTIONS
                .iter()
                .filter(|option| ["camera", "eye", "target", "fov"].contains(&option.name))
                .map(setting),
        )
        .args([
            flag("quick", "Measure fewer rows at a smaller size, for about 15 seconds after the check")
                .action(ArgAction::SetTrue),
            flag("label", "A name for this device among others").value_name("NAME"),
            file("out", "Where to write the result, as JSON [default: standard output]"),
        ]);
    let check = Command::new("check")
        .about("Run the stages on this GPU against their known answers, and print a report as JSON");
    Command::new("fastatlas")
        .version(env!("CARGO_PKG_VERSION"))
        .about("Texture-space shading with FastAtlas")
        .subcommand_required(true)
        .arg_required_else_help(true)
        .subcommands(
            [render, bench, bake, flip, pack, suite, check].map(|command| command.args_override_self(true)),
        )
}

/// The settings among the parsed flags.
pub(super) fn settings(arguments: &ArgMatches) -> Result<Settings> {
    let mut settings = Settings::default();
    if let Ok(Some(path)) = arguments.try_get_one::<PathBuf>(SHADER) {
        settings.shader = Some(read_shader(path)?);
    }
    for option in plain_options() {
        if let Ok(Some(value)) = arguments.try_get_one::<String>(option.name) {
            settings.set(option.name, value)?;
        }
    }
    Ok(settings)
}

fn plain_options() -> impl Iterator<Item = &'static SettingOption> {
    OPTIONS.iter().filter(|option| option.name != SHADER)
}

fn read_shader(path: &std::path::Path) -> Result<String> {
    let refused = |cause: String| {
        let name = path.display();
        Error::new(format!(
            "Cannot use the shader {name}: {cause}. Name a WGSL file of at most {MOST_SHADER_BYTES} bytes."
        ))
    };
    let mut bytes = Vec::new();
    let file = std::fs::File::open(path).map(|file| file.take(MOST_SHADER_BYTES as u64 + 1));
    file.and_then(|mut file| file.read_to_end(&mut bytes)).map_err(|error| refused(error.to_string()))?;
    if bytes.len() > MOST_SHADER_BYTES {
        return Err(refused("it is too long".into()));
    }
    Ok(crate::text::decode(&bytes).into())
}

fn scene_command(name: &'static str, about: &'static str) -> Command {
    Command::new(name).about(about).args(plain_options().map(setting)).args(scene_flags()).args([
        file(SHADER, "A WGSL file with a shading function of your own"),
        flag("seed", "Which random numbers traced light takes, from 0 to 65535")
            .default_value("0")
            .value_parser(value_parser!(u16)),
    ])
}

fn scene_flags() -> [Arg; 3] {
    let scene = Arg::new("scene")
        .value_name("SCENE")
        .help("A .glb, .gltf, .zip or folder [default: the built-in scene]");
    [
        scene.value_parser(value_parser!(PathBuf)),
        flag("scene-index", "Which of the file's scenes to draw, counted from 0")
            .value_parser(value_parser!(usize)),
        flag("allow-outside", "Let the model read files outside its own folder").action(ArgAction::SetTrue),
    ]
}

fn flag(name: &'static str, help: impl Into<String>) -> Arg {
    // Settings have underscores in their names, and their flags take that spelling too.
    let flag = Arg::new(name).long(name.replace('_', "-")).help(help.into());
    if name.contains('_') { flag.alias(name) } else { flag }
}

fn file(name: &'static str, help: &str) -> Arg {
    flag(name, help).value_name("PATH").value_parser(value_parser!(PathBuf))
}

fn setting(option: &'static SettingOption) -> Arg {
    let default = Settings::default().values().find(|(name, _)| *name == option.name);
    let default = default.map(|(_, value)| format!(" [default: {value}]")).unwrap_or_default();
    flag(option.name, format!("{}: {}{default}", option.help, (option.values)()))
        .value_name("VALUE")
        .help_heading("Settings")
        .allow_hyphen_values(true)
        .value_parser(|value: &str| Settings::default().set(option.name, value).map(|()| value.to_owned()))
}

fn small_atlas(text: &str) -> Result<u32, &'static str> {
    let side =
        text.trim().parse().ok().filter(|side: &u32| side.is_power_of_two() && (8..=8192).contains(side));
    side.ok_or("use a power of two from 8 to 8192")
}

fn degrees(text: &str) -> Result<f32, &'static str> {
    text.parse().ok().filter(|degrees: &f32| degrees.abs() <= 3600.0).ok_or("use a number from -3600 to 3600")
}
