//! What a combine function reads: tables 3.25 and 3.26.

use std::fmt;

/// Where an operand's colour comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Source {
    /// The result of the stage before, or the primary colour in the first stage.
    Previous,
    /// The vertex colour, after lighting.
    Primary,
    /// The stage's constant colour.
    Constant,
    /// The stage's own texture.
    Texture,
    /// The texture of the stage with this index (crossbar).
    Unit(u8),
    /// 0 in every channel.
    Zero,
    /// 1 in every channel.
    One,
}

impl Source {
    /// One minus this source.
    #[must_use]
    pub const fn inverted(self) -> Operand {
        Operand::of(self).inverted()
    }

    /// This source's alpha, in all three colour channels.
    #[must_use]
    pub const fn alpha(self) -> Operand {
        Operand::of(self).alpha()
    }
}

/// A source, and how a function reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    /// Where the value comes from.
    pub source: Source,
    /// Whether an RGB function reads the alpha in place of the colour. An alpha function reads
    /// the alpha either way.
    pub alpha: bool,
    /// Whether the value is subtracted from one.
    pub inverted: bool,
}

impl Operand {
    const fn of(source: Source) -> Self {
        Self { source, alpha: false, inverted: false }
    }

    /// One minus this operand.
    #[must_use]
    pub const fn inverted(self) -> Self {
        Self { inverted: !self.inverted, ..self }
    }

    /// The same operand, reading its source's alpha.
    #[must_use]
    pub const fn alpha(self) -> Self {
        Self { alpha: true, ..self }
    }

    /// The stage whose texture this operand reads, when it stands in the stage `own`.
    pub(crate) fn unit(self, own: usize) -> Option<usize> {
        match self.source {
            Source::Texture => Some(own),
            Source::Unit(unit) => Some(unit.into()),
            _ => None,
        }
    }
}

impl From<Source> for Operand {
    fn from(source: Source) -> Self {
        Self::of(source)
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.inverted {
            f.write_str("1 - ")?;
        }
        match self.source {
            Source::Previous => f.write_str("PREVIOUS"),
            Source::Primary => f.write_str("PRIMARY_COLOR"),
            Source::Constant => f.write_str("CONSTANT"),
            Source::Texture => f.write_str("TEXTURE"),
            Source::Unit(unit) => write!(f, "TEXTURE{unit}"),
            Source::Zero => f.write_str("ZERO"),
            Source::One => f.write_str("ONE"),
        }?;
        if self.alpha { f.write_str(".a") } else { Ok(()) }
    }
}
