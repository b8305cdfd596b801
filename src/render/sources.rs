//! Where a frame's charts come from.
//!
//! A source gives a frame a [`ChartMaker`]. What it needs once for a scene it makes in steps, through [`Prepared`].

use std::rc::Rc;

use crate::error::Result;
use crate::gpu_scene::GpuScene;
use crate::layout::{ChartMaker, Connected, Packer};
#[cfg(feature = "rivals")]
use crate::rivals::{self, Cut};
use crate::settings::Method;
use crate::trace::Bvh;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum ChartSource {
    /// The paper's: the connected pieces of what is visible.
    Connected,
    #[cfg(feature = "rivals")]
    Cut(Cut),
}

/// What the sources, and traced light, have made for one scene.
#[derive(Default)]
pub(crate) struct Prepared {
    pub bvh: Option<Rc<Bvh>>,
    #[cfg(feature = "rivals")]
    pub cuts: rivals::Prepared,
}

impl ChartSource {
    /// `None` for a method without an atlas.
    pub fn of(method: Method) -> Result<Option<Self>> {
        Ok(match method {
            Method::Forward | Method::Upsample => None,
            // `screen` never asks its source for charts, and this one has nothing to prepare.
            Method::FastAtlas | Method::Tight | Method::Screen => Some(Self::Connected),
            #[cfg(feature = "rivals")]
            Method::Meshlet => Some(Self::Cut(Cut::Meshlets)),
            #[cfg(feature = "rivals")]
            Method::MeshletUv => Some(Self::Cut(Cut::FlatMeshlets)),
            #[cfg(feature = "rivals")]
            Method::Sas => Some(Self::Cut(Cut::Patches)),
            #[cfg(feature = "rivals")]
            Method::Static => Some(Self::Cut(Cut::Unwrapped)),
            #[cfg(not(feature = "rivals"))]
            Method::Meshlet | Method::MeshletUv | Method::Sas | Method::Static => {
                let message = "This build has no rival atlases. Turn on the feature \"rivals\", or choose another method.";
                return Err(crate::error::Error::new(message));
            }
        })
    }

    /// Why so many boxes could not be packed, and the remedy.
    pub fn misfit(self, packer: Packer, boxes: u32, atlas: u32) -> (String, &'static str) {
        match self {
            Self::Connected => packer.misfit(boxes, atlas),
            #[cfg(feature = "rivals")]
            Self::Cut(Cut::Meshlets | Cut::FlatMeshlets | Cut::Patches) => packer.misfit(boxes, atlas),
            #[cfg(feature = "rivals")]
            Self::Cut(Cut::Unwrapped) => (
                format!("The scene's {boxes} charts do not fit a static atlas of {atlas}"),
                "Use a larger atlas, or another method",
            ),
        }
    }
}

#[cfg_attr(not(feature = "rivals"), expect(unused_variables, reason = "only the rivals prepare"))]
impl Prepared {
    /// Works for a few milliseconds. Returns the share that is done, or `None` once `source` can be drawn.
    pub fn advance(&mut self, scene: &GpuScene, source: ChartSource, atlas: u32) -> Result<Option<f32>> {
        match source {
            ChartSource::Connected => Ok(None),
            #[cfg(feature = "rivals")]
            ChartSource::Cut(cut) => self.cuts.advance(scene, cut, atlas),
        }
    }

    pub(super) fn finish(
        &mut self,
        scene: &GpuScene,
        source: ChartSource,
        atlas: u32,
    ) -> Result<Box<dyn ChartMaker>> {
        match source {
            ChartSource::Connected => Ok(Box::new(Connected)),
            #[cfg(feature = "rivals")]
            ChartSource::Cut(cut) => Ok(Box::new(self.cuts.finish(scene, cut, atlas)?)),
        }
    }

    pub fn bytes(&self) -> u64 {
        let bytes = self.bvh.as_ref().map_or(0, |bvh| bvh.bytes());
        #[cfg(feature = "rivals")]
        let bytes = bytes + self.cuts.bytes();
        bytes
    }
}
