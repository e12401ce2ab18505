//! How one pixel lies in a program's memory: tables 3.5 to 3.11.

use crate::legacy::error::{Checked, Fault, bad_enum, bad_operation, require};
use crate::legacy::gl;

/// `EXT_abgr`'s format.
const ABGR: u32 = 0x8000;

const MISMATCH: Fault = bad_operation("the packed type does not fit the format");

/// What a pixel's values mean.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::legacy) enum Content {
    Color,
    Index,
    Depth,
    Stencil,
    /// Both in one word, as in `EXT_packed_depth_stencil`.
    DepthStencil,
}

impl Content {
    pub(super) fn has_color(self) -> bool {
        matches!(self, Content::Color | Content::Index)
    }

    pub(super) fn has_depth(self) -> bool {
        matches!(self, Content::Depth | Content::DepthStencil)
    }

    pub(super) fn has_stencil(self) -> bool {
        matches!(self, Content::Stencil | Content::DepthStencil)
    }
}

/// The C type that holds one value, or all those of a packed pixel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Word {
    Bit,
    Unsigned(usize),
    Signed(usize),
    Float,
}

impl Word {
    pub(super) fn bytes(self) -> usize {
        match self {
            Word::Bit => 1,
            Word::Unsigned(bytes) | Word::Signed(bytes) => bytes,
            Word::Float => 4,
        }
    }
}

/// The bits of a word that hold one value.
#[derive(Clone, Copy)]
pub(super) struct Field {
    pub(super) width: u32,
    pub(super) shift: u32,
}

impl Field {
    pub(super) fn most(self) -> u32 {
        u32::MAX >> (32 - self.width)
    }
}

/// A format and a type that go together.
#[derive(Clone, Copy)]
pub(in crate::legacy) struct Layout {
    pub(in crate::legacy) content: Content,
    /// The channel of RGBA that each component stands for.
    pub(super) channels: &'static [usize],
    /// Whether the first component is a luminance.
    pub(super) grey: bool,
    pub(super) word: Word,
    /// For a packed type, each component's width and lowest bit.
    fields: Option<&'static [(u32, u32)]>,
}

impl Layout {
    /// Four bytes, as a frame reads them.
    pub(super) const RGBA: Self = Self {
        content: Content::Color,
        channels: &[0, 1, 2, 3],
        grey: false,
        word: Word::Unsigned(1),
        fields: None,
    };

    pub(in crate::legacy) fn new(format: u32, kind: u32) -> Checked<Self> {
        let fields = packed_fields(kind);
        let (content, channels): (_, &[usize]) = match format {
            gl::COLOR_INDEX => (Content::Index, &[0]),
            gl::STENCIL_INDEX => (Content::Stencil, &[0]),
            gl::DEPTH_COMPONENT => (Content::Depth, &[0]),
            glow::DEPTH_STENCIL => (Content::DepthStencil, &[0, 1]),
            gl::RED | gl::LUMINANCE => (Content::Color, &[0]),
            gl::GREEN => (Content::Color, &[1]),
            gl::BLUE => (Content::Color, &[2]),
            gl::ALPHA => (Content::Color, &[3]),
            gl::LUMINANCE_ALPHA => (Content::Color, &[0, 3]),
            gl::RGB => (Content::Color, &[0, 1, 2]),
            gl::BGR => (Content::Color, &[2, 1, 0]),
            gl::RGBA => (Content::Color, &[0, 1, 2, 3]),
            gl::BGRA => (Content::Color, &[2, 1, 0, 3]),
            ABGR => (Content::Color, &[3, 2, 1, 0]),
            // Section 3.6.4 gives this error for any format that table 3.8 does not pair with the type.
            _ if fields.is_some() => return Err(MISMATCH),
            _ => return Err(bad_enum("there is no such pixel format")),
        };

        let word = match (kind, fields) {
            (_, Some(fields)) => {
                let fits = fields.len() == channels.len()
                    && !matches!(format, gl::BGR | gl::LUMINANCE_ALPHA);
                require(fits, MISMATCH)?;
                Word::Unsigned(fields.iter().map(|field| field.0 as usize).sum::<usize>() / 8)
            }
            _ if content == Content::DepthStencil => {
                return Err(bad_enum("the type of DEPTH_STENCIL is UNSIGNED_INT_24_8"));
            }
            (gl::BITMAP, _) => {
                let is_index = matches!(content, Content::Index | Content::Stencil);
                require(is_index, bad_enum("only indices have the type BITMAP"))?;
                Word::Bit
            }
            (gl::UNSIGNED_BYTE, _) => Word::Unsigned(1),
            (gl::UNSIGNED_SHORT, _) => Word::Unsigned(2),
            (gl::UNSIGNED_INT, _) => Word::Unsigned(4),
            (gl::BYTE, _) => Word::Signed(1),
            (gl::SHORT, _) => Word::Signed(2),
            (gl::INT, _) => Word::Signed(4),
            (gl::FLOAT, _) => Word::Float,
            _ => return Err(bad_enum("there is no such pixel type")),
        };
        let grey = matches!(format, gl::LUMINANCE | gl::LUMINANCE_ALPHA);
        Ok(Self { content, channels, grey, word, fields })
    }

    /// The size of a pixel, unless it is one bit.
    pub(super) fn bytes(&self) -> usize {
        self.word.bytes() * if self.fields.is_some() { 1 } else { self.channels.len() }
    }

    /// Where a component lies: its word's offset in the pixel, and its bits in that word.
    #[inline]
    pub(super) fn place(&self, component: usize) -> (usize, Field) {
        let bytes = self.word.bytes();
        match self.fields {
            Some(fields) => (0, Field { width: fields[component].0, shift: fields[component].1 }),
            None => (component * bytes, Field { width: 8 * bytes as u32, shift: 0 }),
        }
    }

    /// The byte of a pixel that each of red, green, blue and alpha is read from, if this is a
    /// colour whose components are all unsigned bytes.
    pub(super) fn byte_order(&self, swapped: bool) -> Option<[Option<usize>; 4]> {
        let (Content::Color, Word::Unsigned(bytes)) = (self.content, self.word) else {
            return None;
        };
        let mut order = [None; 4];
        for (component, &channel) in self.channels.iter().enumerate() {
            let (offset, Field { width: 8, shift }) = self.place(component) else { return None };
            let byte = shift as usize / 8;
            let is_little = cfg!(target_endian = "little") != swapped;
            order[channel] = Some(offset + if is_little { byte } else { bytes - 1 - byte });
        }
        Some(if self.grey { [order[0], order[0], order[0], order[3]] } else { order })
    }
}

fn packed_fields(kind: u32) -> Option<&'static [(u32, u32)]> {
    Some(match kind {
        gl::UNSIGNED_BYTE_3_3_2 => &[(3, 5), (3, 2), (2, 0)],
        gl::UNSIGNED_BYTE_2_3_3_REV => &[(3, 0), (3, 3), (2, 6)],
        gl::UNSIGNED_SHORT_5_6_5 => &[(5, 11), (6, 5), (5, 0)],
        gl::UNSIGNED_SHORT_5_6_5_REV => &[(5, 0), (6, 5), (5, 11)],
        gl::UNSIGNED_SHORT_4_4_4_4 => &[(4, 12), (4, 8), (4, 4), (4, 0)],
        gl::UNSIGNED_SHORT_4_4_4_4_REV => &[(4, 0), (4, 4), (4, 8), (4, 12)],
        gl::UNSIGNED_SHORT_5_5_5_1 => &[(5, 11), (5, 6), (5, 1), (1, 0)],
        gl::UNSIGNED_SHORT_1_5_5_5_REV => &[(5, 0), (5, 5), (5, 10), (1, 15)],
        gl::UNSIGNED_INT_8_8_8_8 => &[(8, 24), (8, 16), (8, 8), (8, 0)],
        gl::UNSIGNED_INT_8_8_8_8_REV => &[(8, 0), (8, 8), (8, 16), (8, 24)],
        gl::UNSIGNED_INT_10_10_10_2 => &[(10, 22), (10, 12), (10, 2), (2, 0)],
        gl::UNSIGNED_INT_2_10_10_10_REV => &[(10, 0), (10, 10), (10, 20), (2, 30)],
        glow::UNSIGNED_INT_24_8 => &[(24, 8), (8, 0)],
        _ => return None,
    })
}
