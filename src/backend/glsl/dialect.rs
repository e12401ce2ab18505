//! The versions of GLSL, and the few words in which they differ.

use std::fmt;

use crate::backend::Api;
use crate::pipeline::Target;

/// A version of GLSL.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Glsl {
    /// 1.20, for GL 2.1 and later compatibility contexts.
    V120,
    /// 1.40, for core contexts of GL 3.1 and 3.2.
    V140,
    /// 3.30, for GL 3.3 and later.
    V330,
    /// ES 1.00, for ES 2.0 and WebGL 1.
    Es100,
    /// ES 3.00, for ES 3 and WebGL 2.
    Es300,
}

/// Full precision where there is any. Samplers are `lowp` by default, and a gain of 4 shows that.
const ES_PRECISION: &str = "#ifdef GL_FRAGMENT_PRECISION_HIGH
precision highp float;
precision highp sampler2D;
precision highp samplerCube;
#else
precision mediump float;
#endif
";

impl Glsl {
    /// All of them.
    pub const ALL: &[Glsl] = &[Glsl::V120, Glsl::V140, Glsl::V330, Glsl::Es100, Glsl::Es300];

    pub(in crate::backend) fn best(api: Api, version: (u32, u32)) -> Option<Self> {
        match api {
            Api::Es if version >= (3, 0) => Some(Glsl::Es300),
            Api::Es => Some(Glsl::Es100),
            _ if version >= (3, 3) => Some(Glsl::V330),
            Api::Core => (version >= (3, 1)).then_some(Glsl::V140),
            Api::Compatibility => (version >= (2, 1)).then_some(Glsl::V120),
        }
    }

    pub(super) fn is_es(self) -> bool {
        matches!(self, Glsl::Es100 | Glsl::Es300)
    }

    /// Whether it has `in`, `out`, `flat` and one `texture` function for every sampler.
    pub(super) fn is_modern(self) -> bool {
        !matches!(self, Glsl::V120 | Glsl::Es100)
    }

    pub(super) fn version_line(self) -> &'static str {
        match self {
            Glsl::V120 => "#version 120\n",
            Glsl::V140 => "#version 140\n",
            Glsl::V330 => "#version 330\n",
            Glsl::Es100 => "#version 100\n",
            Glsl::Es300 => "#version 300 es\n",
        }
    }

    /// What a fragment shader must say before its declarations.
    pub(super) fn precision(self) -> &'static str {
        if self.is_es() { ES_PRECISION } else { "" }
    }

    /// The shape of the sampler for `target`: ES has no 1D textures.
    pub(super) fn sampled_as(self, target: Target) -> Target {
        if self.is_es() && target == Target::D1 { Target::D2 } else { target }
    }
}

impl fmt::Display for Glsl {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Glsl::V120 => "1.20",
            Glsl::V140 => "1.40",
            Glsl::V330 => "3.30",
            Glsl::Es100 => "ES 1.00",
            Glsl::Es300 => "ES 3.00",
        })
    }
}
