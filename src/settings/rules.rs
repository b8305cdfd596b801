//! Which settings do not combine. This one table decides what a frame runs with, words the warning, and tells the
//! page which controls to dim.

use glam::UVec2;

use super::{Auto, Effect, Filter, Holds, Lighting, Method, PackerChoice, Part, Reuse, Settings};
use crate::warnings::WarningKind;

/// As many as one binding holds under WebGPU's default limits.
const MOST_TRACED_TRIANGLES: u64 = 2_750_000;
pub(crate) const MOST_TRACED_SAMPLES: u32 = 1 << 22;

/// What the rules need to know of a scene. The default is a scene that every setting acts on.
#[derive(Clone, Copy, Default)]
pub(crate) struct SceneFacts {
    pub triangles: u64,
    pub is_still: bool,
    pub has_sun: bool,
    pub lacks_punctual_lights: bool,
    pub is_orthographic: bool,
}

/// What becomes of a rule's settings.
#[derive(Clone, Copy)]
enum Outcome {
    /// They take this value, which does nothing. An empty one is the default.
    Ignored(&'static str),
    /// They take this value, which is the nearest that works.
    Limited(&'static str),
    /// They stay, but do less than one would expect.
    Weakened,
}
use Outcome::{Ignored, Limited, Weakened};

pub(super) struct Rule {
    /// The settings' names, with spaces between them.
    names: &'static str,
    applies: fn(&Settings, &SceneFacts) -> bool,
    outcome: Outcome,
    /// The cause, and then the remedy.
    reason: &'static str,
}

/// A rule sees what those before it have left, and the first one that ignores a setting gives the reason.
const RULES: &[Rule] = &[
    Rule {
        names: "atlas holds filter scales weld clip",
        applies: |settings, _| !settings.has_atlas(),
        outcome: Ignored(""),
        reason: "this method has no atlas. Choose one that has, such as fastatlas or tight.",
    },
    Rule {
        names: "atlas scales weld clip",
        applies: |settings, _| settings.method == Method::Screen,
        outcome: Ignored(""),
        reason: "screen has no charts, and its buffer follows the size and the rate. Choose fastatlas or tight.",
    },
    Rule {
        names: "rate",
        applies: |settings, _| matches!(settings.method, Method::Forward | Method::Static),
        outcome: Ignored(""),
        reason: "forward shades every pixel, and static has a fixed atlas. Choose another method.",
    },
    Rule {
        names: "mip_bias",
        applies: |settings, _| settings.method == Method::Forward && settings.samples == 1,
        outcome: Ignored(""),
        reason: "it sharpens textures below the full rate, and forward shades every pixel. Choose another method.",
    },
    Rule {
        names: "packer",
        applies: |settings, _| !matches!(settings.method, Method::FastAtlas | Method::Meshlet),
        outcome: Ignored(""),
        reason: "only fastatlas and meshlet have a choice of packers. Choose one of those methods.",
    },
    Rule {
        names: "pixel_boxes exact_fold sparse guided",
        applies: |settings, _| settings.method != Method::Tight,
        outcome: Ignored("false"),
        reason: "it is a part of tight. Choose method=tight.",
    },
    Rule {
        names: "cell",
        applies: |settings, _| settings.method != Method::Tight,
        outcome: Ignored("0"),
        reason: "it is a part of tight. Choose method=tight.",
    },
    // A triangle would have to be drawn once for each of its cells, so cells work with claims alone.
    Rule {
        names: "cell",
        applies: |settings, _| !(settings.pixel_boxes && settings.sparse),
        outcome: Ignored("0"),
        reason: "cells need both pixel_boxes and sparse. Turn those on.",
    },
    // Guides come from the pixels that claim texels.
    Rule {
        names: "guided",
        applies: |settings, _| !settings.sparse || settings.filter != Filter::Edges,
        outcome: Ignored("false"),
        reason: "guides need both sparse and filter=edges. Choose those.",
    },
    Rule {
        names: "scales",
        applies: |settings, _| !settings.folds() || settings.method == Method::Static,
        outcome: Ignored(""),
        reason: "only the fold tries scales in each frame. Choose fastatlas or tight, with packer=auto.",
    },
    Rule {
        names: "clip",
        applies: |settings, _| matches!(settings.method, Method::Sas | Method::MeshletUv | Method::Static),
        outcome: Ignored(""),
        reason: "this method does not bound its charts on the screen. Choose fastatlas, tight or meshlet.",
    },
    Rule {
        names: "clip",
        applies: |settings, _| settings.pixel_boxes && settings.sparse && settings.cell == 0,
        outcome: Ignored(""),
        reason: "with cell=0, tight bounds no triangles. Choose a cell, or turn pixel_boxes off.",
    },
    Rule {
        names: "weld",
        applies: |settings, _| settings.has_rival_charts() && settings.filter == Filter::Bilinear,
        outcome: Ignored(""),
        reason: "this method's charts are cut in advance, so only the filter welds. Choose filter=edges.",
    },
    Rule {
        names: "headbox views",
        applies: |settings, _| !settings.has_one_grid(),
        outcome: Ignored(""),
        reason: "only fastatlas and tight make one atlas for several views. Choose one of those, with packer=auto.",
    },
    Rule {
        names: "headbox views",
        applies: |_, scene| scene.is_orthographic,
        outcome: Ignored(""),
        reason: "an orthographic camera has no eye to move. Choose a field of view with fov.",
    },
    Rule {
        names: "headbox_turn",
        applies: |settings, _| !settings.has_headbox(),
        outcome: Ignored("0"),
        reason: "there is no headbox. Choose one, such as headbox=auto.",
    },
    Rule {
        names: "baseline",
        applies: |settings, _| settings.views == 1,
        outcome: Ignored(""),
        reason: "there is only one view. Choose views=2 or more.",
    },
    Rule {
        names: "frozen_eye frozen_target",
        applies: |settings, _| !settings.has_atlas(),
        outcome: Ignored(""),
        reason: "this method has no atlas. Choose one that has, such as fastatlas or tight.",
    },
    Rule {
        names: "reuse effect",
        applies: |settings, _| settings.has_key_views() || settings.is_frozen(),
        outcome: Ignored(""),
        reason: "an atlas that is frozen or serves several views is shaded whole. Choose headbox=0 and views=1, without frozen_eye.",
    },
    Rule {
        names: "holds",
        applies: |settings, _| settings.is_frozen() && !settings.has_key_views(),
        outcome: Ignored(""),
        reason: "the frozen atlas of one view is drawn without materials, so it holds colour. Choose a headbox.",
    },
    Rule {
        names: "lighting",
        applies: |_, scene| scene.triangles > MOST_TRACED_TRIANGLES,
        outcome: Ignored(""),
        reason: "light is traced in scenes of at most 2,750,000 triangles. Simplify the model.",
    },
    Rule {
        names: "lighting",
        applies: |settings, _| settings.nominal_samples() > MOST_TRACED_SAMPLES as f32,
        outcome: Ignored(""),
        reason: "light is traced for at most 4,194,304 pixels or texels. Use a smaller size or a lower rate.",
    },
    Rule {
        names: "paths path_budget",
        applies: |settings, _| !settings.is_traced(),
        outcome: Ignored(""),
        reason: "direct light follows no paths. Choose lighting=traced.",
    },
    // The denoiser reaches across the whole atlas, so that must be one band.
    Rule {
        names: "atlas",
        applies: |settings, _| settings.is_traced() && settings.atlas > 4096,
        outcome: Limited("4096"),
        reason: "traced light takes no larger atlas. Choose that size, or lighting=direct.",
    },
    Rule {
        names: "reuse",
        applies: |settings, _| !settings.has_atlas() || settings.has_rival_charts(),
        outcome: Ignored(""),
        reason: "it is a part of fastatlas, tight and screen. Choose one of those methods.",
    },
    Rule {
        names: "reuse",
        applies: |settings, _| !settings.folds(),
        outcome: Ignored(""),
        reason: "it needs one scale for all boxes, which only the fold gives. Choose packer=fold.",
    },
    Rule {
        names: "reuse",
        applies: |settings, _| settings.is_traced(),
        outcome: Ignored(""),
        reason: "traced light keeps a history of its own. Choose lighting=direct.",
    },
    Rule {
        names: "reuse",
        applies: |settings, _| settings.effect != Effect::None,
        outcome: Ignored(""),
        reason: "it does not combine with an effect. Choose effect=none.",
    },
    Rule {
        names: "refresh tint_reused",
        applies: |settings, _| settings.reuse == Reuse::Off,
        outcome: Ignored(""),
        reason: "nothing is reused. Use it in a frame that reuse applies to.",
    },
    Rule {
        names: "focus",
        applies: |settings, _| settings.effect == Effect::None,
        outcome: Ignored(""),
        reason: "nothing is blurred. Choose an effect.",
    },
    Rule {
        names: "effect",
        applies: |settings, _| settings.has_atlas() && !settings.has_one_grid(),
        outcome: Weakened,
        reason: "the blur saves no shading, as its second atlas needs connected charts and a fold. Choose fastatlas or tight, with packer=auto.",
    },
    Rule {
        names: "effect",
        applies: |settings, _| settings.has_one_grid() && settings.is_traced(),
        outcome: Weakened,
        reason: "the blur saves no shading, as its second atlas has direct light. Choose lighting=direct.",
    },
    Rule {
        names: "effect",
        applies: |settings, _| settings.has_one_grid() && settings.holds == Holds::Light,
        outcome: Weakened,
        reason: "the blur saves no shading, as its second atlas holds colour. Choose holds=color.",
    },
    // Gutters would take much of an effect's small atlas if its cells were under 16 texels.
    Rule {
        names: "cell",
        applies: |settings, _| settings.shrink() == 8 && (1..128).contains(&settings.cell),
        outcome: Limited("128"),
        reason: "the small atlas of dof takes no smaller cells. Choose that size, or effect=none.",
    },
    Rule {
        names: "cell",
        applies: |settings, _| settings.shrink() == 4 && (1..64).contains(&settings.cell),
        outcome: Limited("64"),
        reason: "the small atlas of foveated takes no smaller cells. Choose that size, or effect=none.",
    },
    Rule {
        names: "holds",
        applies: |settings, scene| {
            // With key views, it also gives each eye its own reflections.
            scene.lacks_punctual_lights
                && settings.lights == 0
                && !settings.is_traced()
                && !settings.has_key_views()
        },
        outcome: Weakened,
        reason: "the atlas holds the light of punctual lights, and this scene has none. The atlas is dark until you add some with lights=100, or choose lighting=traced.",
    },
    Rule {
        names: "shader",
        applies: |settings, _| settings.part == Part::Material,
        outcome: Ignored(""),
        reason: "part=material shows the base colour unlit. Choose part=all.",
    },
    Rule {
        names: "lights sun sun_from",
        applies: |settings, _| settings.part == Part::Material,
        outcome: Weakened,
        reason: "part=material shows the base colour unlit. Choose part=all.",
    },
    Rule {
        names: "sun sun_from",
        applies: |_, scene| scene.has_sun,
        outcome: Ignored(""),
        reason: "the file has a sun of its own, so none is added. Remove that light from the file to do without it.",
    },
    Rule {
        names: "sun_from",
        applies: |settings, _| !settings.sun,
        outcome: Ignored(""),
        reason: "no sun is added. Choose sun=true.",
    },
    Rule {
        names: "bake_for",
        applies: |_, _| true,
        outcome: Ignored(""),
        reason: "it applies only to a bake. Make one, or leave it out.",
    },
    Rule {
        names: "time",
        applies: |_, scene| scene.is_still,
        outcome: Ignored(""),
        reason: "this scene has no animation. Leave the time at 0.",
    },
];

impl Rule {
    pub fn ignores(&self) -> bool {
        matches!(self.outcome, Ignored(_))
    }

    pub fn warning(&self, name: &'static str) -> (WarningKind, String) {
        let reason = self.reason;
        match self.outcome {
            Ignored(_) => (WarningKind::Ignored(name), format!("{name} is ignored: {reason}")),
            Limited(value) => (WarningKind::Limited(name), format!("{name} is taken as {value}: {reason}")),
            Weakened => (WarningKind::Weakened(name), format!("{name} does little here: {reason}")),
        }
    }
}

/// Changes `settings` as the rules say. Returns each rule that applied, with the name of its setting.
pub(super) fn apply(settings: &mut Settings, scene: &SceneFacts) -> Vec<(&'static str, &'static Rule)> {
    let mut applied: Vec<(&str, &Rule)> = Vec::new();
    for rule in RULES {
        if !(rule.applies)(settings, scene) {
            continue;
        }
        for name in rule.names.split(' ') {
            if applied.iter().any(|(other, rule)| *other == name && rule.ignores()) {
                continue;
            }
            if let Ignored(value) | Limited(value) = rule.outcome {
                settings.set(name, value).expect("the rules name settings and their values");
            }
            applied.push((name, rule));
        }
    }
    applied
}

impl Settings {
    pub(crate) fn is_traced(&self) -> bool {
        self.lighting == Lighting::Traced
    }

    pub(crate) fn has_headbox(&self) -> bool {
        self.headbox != Auto::Given(0.0)
    }

    /// Whether one atlas is made for several views.
    pub(crate) fn has_key_views(&self) -> bool {
        self.has_headbox() || self.views > 1
    }

    pub(crate) fn is_frozen(&self) -> bool {
        self.frozen_eye.is_some() || self.frozen_target.is_some()
    }

    /// How many times smaller an effect's second atlas is; 1 without one.
    pub(crate) fn shrink(&self) -> u32 {
        let has_second_atlas = self.has_one_grid() && self.holds == Holds::Color && !self.is_traced();
        if has_second_atlas { self.effect.shrink() } else { 1 }
    }

    /// The size at which `forward` and `upsample` shade.
    pub(crate) fn shaded_size(&self) -> UVec2 {
        (self.frame_size().as_vec2() * self.rate).round().as_uvec2().clamp(UVec2::ONE, UVec2::splat(8192))
    }

    /// How many pixels or texels a frame shades if the scene fills it.
    pub(crate) fn nominal_samples(&self) -> f32 {
        if !self.has_atlas() || self.method == Method::Screen {
            return self.shaded_size().element_product() as f32;
        }
        (self.frame_size().element_product() as f32 * self.rate * self.rate).min(self.atlas.pow(2) as f32)
    }

    /// The buffer of `screen` counts as one.
    fn has_atlas(&self) -> bool {
        !matches!(self.method, Method::Forward | Method::Upsample)
    }

    fn has_rival_charts(&self) -> bool {
        matches!(self.method, Method::Meshlet | Method::MeshletUv | Method::Sas | Method::Static)
    }

    /// Whether the packer is a fold, which gives all boxes one scale.
    pub(crate) fn folds(&self) -> bool {
        match self.packer {
            PackerChoice::Auto => !matches!(self.method, Method::Meshlet | Method::MeshletUv | Method::Sas),
            PackerChoice::Fold => true,
            PackerChoice::Superblock => false,
        }
    }

    /// Whether all charts are projected onto one sampling grid, at one scale.
    pub(crate) fn has_one_grid(&self) -> bool {
        matches!(self.method, Method::FastAtlas | Method::Tight) && self.folds()
    }
}
