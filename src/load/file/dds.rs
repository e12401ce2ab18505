//! DirectDraw Surface images: the top level of the first surface. bcdec_rs decodes the blocks.
//!
//! The offsets and codes are those of Direct3D's `DDS_HEADER`, `DDS_PIXELFORMAT` and `DXGI_FORMAT`.

use image::RgbaImage;

use super::images::Fault;
use crate::scene::error::quoted;

const HEADER: usize = 128;
/// With the `DX10` extension.
const LONG_HEADER: usize = 148;

/// The flags of the pixel format.
const HAS_ALPHA: u32 = 0x1;
const ALPHA_ONLY: u32 = 0x2;
const HAS_CODE: u32 = 0x4;
const RGB: u32 = 0x40;
const LUMINANCE: u32 = 0x2_0000;

const RGBA: [u32; 4] = [0xff, 0xff00, 0xff_0000, 0xff00_0000];
const BGRA: [u32; 4] = [0xff_0000, 0xff00, 0xff, 0xff00_0000];

#[derive(Clone, Copy)]
enum Layout {
    Blocks(Compression),
    /// So many bytes a pixel, and the bits of red, green, blue and alpha in them.
    Masks(usize, [u64; 4]),
}

#[derive(Clone, Copy)]
enum Compression {
    Bc1,
    Bc2,
    Bc3,
    Bc4 { signed: bool },
    Bc5 { signed: bool },
    Bc7,
}

impl Layout {
    fn masks(bytes: usize, masks: [u32; 4]) -> Self {
        Self::Masks(bytes, masks.map(u64::from))
    }

    fn of_code(code: [u8; 4]) -> Option<Self> {
        Some(Self::Blocks(match &code {
            b"DXT1" => Compression::Bc1,
            b"DXT2" | b"DXT3" => Compression::Bc2,
            b"DXT4" | b"DXT5" => Compression::Bc3,
            b"ATI1" | b"BC4U" | b"BC4S" => Compression::Bc4 { signed: code[3] == b'S' },
            b"ATI2" | b"BC5U" | b"BC5S" => Compression::Bc5 { signed: code[3] == b'S' },
            // `D3DFMT_A16B16G16R16`.
            [36, 0, 0, 0] => return Self::of_dxgi(11),
            _ => return None,
        }))
    }

    /// Each format has up to three codes: typeless, normalised, and then sRGB or signed.
    fn of_dxgi(format: u32) -> Option<Self> {
        Some(match format {
            11 => Self::Masks(8, [0, 16, 32, 48].map(|shift| 0xffff << shift)),
            23 | 24 => Self::masks(4, [0x3ff, 0x3ff << 10, 0x3ff << 20, 3 << 30]),
            27..=29 => Self::masks(4, RGBA),
            48 | 49 => Self::masks(2, [0xff, 0xff00, 0, 0]),
            56 => Self::masks(2, [0xffff, 0xffff, 0xffff, 0]),
            60 | 61 | 65 => Self::masks(1, [0xff, 0xff, 0xff, 0]),
            70..=72 => Self::Blocks(Compression::Bc1),
            73..=75 => Self::Blocks(Compression::Bc2),
            76..=78 => Self::Blocks(Compression::Bc3),
            79..=81 => Self::Blocks(Compression::Bc4 { signed: format == 81 }),
            82..=84 => Self::Blocks(Compression::Bc5 { signed: format == 84 }),
            85 => Self::masks(2, [0xf800, 0x7e0, 0x1f, 0]),
            86 => Self::masks(2, [0x7c00, 0x3e0, 0x1f, 0x8000]),
            87 | 90 | 91 => Self::masks(4, BGRA),
            88 | 92 | 93 => Self::masks(4, [BGRA[0], BGRA[1], BGRA[2], 0]),
            97..=99 => Self::Blocks(Compression::Bc7),
            115 => Self::masks(2, [0xf00, 0xf0, 0xf, 0xf000]),
            _ => return None,
        })
    }

    fn of_masks(flags: u32, bits: u32, [red, green, blue, alpha]: [u32; 4]) -> Option<Self> {
        let bytes = matches!(bits, 8 | 16 | 24 | 32).then_some(bits as usize / 8)?;
        let alpha = if flags & (HAS_ALPHA | ALPHA_ONLY) == 0 { 0 } else { alpha };
        let all = u32::MAX >> (32 - bits);
        let masks = if flags & LUMINANCE != 0 || (flags & RGB != 0 && green | blue == 0) {
            // Some writers give masks that lie outside the pixel. Then grey is the first byte.
            let (grey, alpha) =
                if red & all == 0 || alpha > all { (0xff, all & 0xff00) } else { (red, alpha) };
            [grey, grey, grey, alpha]
        } else if flags & RGB != 0 {
            [red, green, blue, alpha]
        } else if flags & ALPHA_ONLY != 0 {
            // It is a mask, and is read as grey like any other.
            [alpha, alpha, alpha, 0]
        } else {
            return None;
        };
        Some(Self::masks(bytes, masks))
    }
}

impl Compression {
    fn block_bytes(self) -> usize {
        if matches!(self, Self::Bc1 | Self::Bc4 { .. }) { 8 } else { 16 }
    }

    /// The block's four rows of four texels.
    fn decode(self, block: &[u8]) -> [[u8; 4]; 16] {
        let mut texels = [[0; 4]; 16];
        let out = texels.as_flattened_mut();
        // One channel. A signed one runs from -127 to 127, and is shown with zero as mid grey.
        let channel = |block: &[u8], signed: bool| {
            let mut values = [0; 16];
            bcdec_rs::bc4(block, &mut values, 4, signed);
            values.map(|value| if signed { value ^ 0x80 } else { value })
        };
        match self {
            Self::Bc1 => bcdec_rs::bc1(block, out, 16),
            Self::Bc2 => bcdec_rs::bc2(block, out, 16),
            Self::Bc3 => bcdec_rs::bc3(block, out, 16),
            Self::Bc7 => bcdec_rs::bc7(block, out, 16),
            Self::Bc4 { signed } => texels = channel(block, signed).map(|it| [it, it, it, u8::MAX]),
            Self::Bc5 { signed } => {
                let (red, green) = (channel(block, signed), channel(&block[8..], signed));
                texels = std::array::from_fn(|at| [red[at], green[at], 0, u8::MAX]);
            }
        }
        texels
    }
}

pub struct Dds<'a> {
    pub size: (u32, u32),
    layout: Layout,
    is_premultiplied: bool,
    /// The bytes from one row to the next, if the header says.
    pitch: u32,
    data: &'a [u8],
}

impl<'a> Dds<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self, Fault> {
        let cut_off = || Fault::Damaged("its header is not whole".into());
        let word = |at: usize| bytes.get(at..).and_then(<[u8]>::first_chunk).ok_or_else(cut_off);
        let number = |at: usize| word(at).map(|&word| u32::from_le_bytes(word));
        let (flags, code) = (number(80)?, *word(84)?);
        let is_long = flags & HAS_CODE != 0 && &code == b"DX10";
        let (layout, is_premultiplied) = if is_long {
            let format = number(128)?;
            (Layout::of_dxgi(format).ok_or(format!("DXGI format {format}")), number(144)? & 7 == 2)
        } else if flags & HAS_CODE != 0 {
            let name = match u32::from_le_bytes(code) {
                format @ ..256 => format!("Direct3D format {format}"),
                _ => format!("the format {}", quoted(&String::from_utf8_lossy(&code))),
            };
            (Layout::of_code(code).ok_or(name), matches!(&code, b"DXT2" | b"DXT4"))
        } else {
            let masks = [number(92)?, number(96)?, number(100)?, number(104)?];
            let layout = Layout::of_masks(flags, number(88)?, masks);
            (layout.ok_or("pixels that are neither RGB nor grey".into()), false)
        };
        Ok(Self {
            size: (number(16)?, number(12)?),
            data: bytes.get(if is_long { LONG_HEADER } else { HEADER }..).ok_or_else(cut_off)?,
            layout: layout.map_err(|what| Fault::Unsupported(format!("DDS with {what}")))?,
            is_premultiplied,
            pitch: number(20)?,
        })
    }

    /// The bytes in a row of pixels or of blocks, and the number of rows.
    fn rows(&self) -> (u64, u64) {
        let (width, height) = (u64::from(self.size.0), u64::from(self.size.1));
        match self.layout {
            Layout::Blocks(kind) => {
                (width.div_ceil(4) * kind.block_bytes() as u64, height.div_ceil(4))
            }
            Layout::Masks(bytes, _) => {
                // The header's pitch is often wrong. Old writers pad rows to four bytes, and say so.
                let (tight, pitch) = (width * bytes as u64, u64::from(self.pitch));
                let is_padded =
                    pitch == tight.next_multiple_of(4) && pitch * height <= self.data.len() as u64;
                (if is_padded { pitch } else { tight }, height)
            }
        }
    }

    pub fn is_whole(&self) -> bool {
        let (row, count) = self.rows();
        row.saturating_mul(count) <= self.data.len() as u64
    }

    /// The image must be [whole](Self::is_whole), and not empty.
    pub fn decode(&self) -> RgbaImage {
        let mut image = RgbaImage::new(self.size.0, self.size.1);
        let (width, rows) = (self.size.0 as usize, self.data.chunks(self.rows().0 as usize));
        let texels = image.as_chunks_mut::<4>().0;
        match self.layout {
            Layout::Masks(bytes, masks) => {
                for (row, out) in rows.zip(texels.chunks_mut(width)) {
                    for (pixel, out) in row.chunks(bytes).zip(out) {
                        *out = unpack(pixel, masks);
                    }
                }
            }
            Layout::Blocks(kind) => {
                for (row, band) in rows.zip(texels.chunks_mut(4 * width)) {
                    for (block, x) in row.chunks(kind.block_bytes()).zip((0..).step_by(4)) {
                        let across = (width - x).min(4);
                        for (new, out) in kind.decode(block).chunks(4).zip(band.chunks_mut(width)) {
                            out[x..x + across].copy_from_slice(&new[..across]);
                        }
                    }
                }
            }
        }
        if self.is_premultiplied {
            super::images::divide_by_alpha(&mut image);
        }
        image
    }
}

fn unpack(pixel: &[u8], masks: [u64; 4]) -> [u8; 4] {
    let bits = pixel.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
    let channel = |mask: u64| {
        let (value, most) = ((bits & mask) >> mask.trailing_zeros(), mask >> mask.trailing_zeros());
        ((value * 255 + most / 2) / most) as u8
    };
    let absent = [0, 0, 0, u8::MAX];
    std::array::from_fn(|at| if masks[at] == 0 { absent[at] } else { channel(masks[at]) })
}
