//! Old cards, as capabilities to plan for and to hold a newer driver to.

use std::fmt;

use super::{Api, Caps};

/// A well-known card without shaders. Its vendor's own driver may differ from these figures.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Card {
    /// Windows with no GPU driver: GL 1.1, one unit, the four oldest modes.
    Gdi,
    /// 3dfx Voodoo3: two units with `ADD`, and textures of at most 256.
    Voodoo3,
    /// NVIDIA RIVA TNT2: two units with EXT combine and NV combine4.
    Tnt2,
    /// NVIDIA GeForce2: two units with ARB combine, crossbar and dot3 as well.
    GeForce2,
    /// ATI Radeon 7000: three units with ARB combine, crossbar, dot3 and ATI combine3.
    Radeon7000,
    /// Intel 915: eight units with ARB combine, crossbar and dot3.
    I915,
}

impl Card {
    /// All of them, the least able first.
    pub const ALL: &[Card] =
        &[Card::Gdi, Card::Voodoo3, Card::Tnt2, Card::GeForce2, Card::Radeon7000, Card::I915];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Card::Gdi => "gdi",
            Card::Voodoo3 => "voodoo3",
            Card::Tnt2 => "tnt2",
            Card::GeForce2 => "geforce2",
            Card::Radeon7000 => "radeon7000",
            Card::I915 => "i915",
        }
    }

    /// What it offers.
    pub fn caps(self) -> Caps {
        const MULTITEXTURE: &str = "GL_ARB_multitexture";
        const ADD: &str = "GL_EXT_texture_env_add";
        const COMBINE: &str = "GL_EXT_texture_env_combine";
        const COMBINE4: &str = "GL_NV_texture_env_combine4";
        const COMBINE3: &str = "GL_ATI_texture_env_combine3";
        const CROSSBAR: &str = "GL_ARB_texture_env_crossbar";
        let (renderer, minor, units, size, extensions): (_, _, _, _, &[&str]) = match self {
            Card::Gdi => ("GDI Generic", 1, 1, 1024, &[]),
            Card::Voodoo3 => ("Voodoo3", 2, 2, 256, &[MULTITEXTURE, ADD]),
            Card::Tnt2 => ("RIVA TNT2", 2, 2, 1024, &[MULTITEXTURE, ADD, COMBINE, COMBINE4]),
            Card::GeForce2 => ("GeForce2", 3, 2, 2048, &[COMBINE4, CROSSBAR]),
            Card::Radeon7000 => ("Radeon 7000", 3, 3, 2048, &[COMBINE3, CROSSBAR]),
            Card::I915 => ("Intel 915G", 4, 8, 2048, &[]),
        };
        Caps::new(Api::Compatibility, (1, minor), extensions.iter().copied(), units, size)
            .with_faults_of(renderer)
    }
}

impl fmt::Display for Card {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}
