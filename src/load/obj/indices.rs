//! The `position/uv/normal` indices of a face's corner.

use crate::scene::error::quoted;

/// What one of the three indices points at.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Attribute {
    Position,
    Uv,
    Normal,
}

/// What a message calls each [`Attribute`].
const NAMES: [&str; 3] = ["vertex", "texture coordinate", "normal"];

/// Stands for an index that counts back too far. No file has so many of anything.
const BEFORE_FIRST: u32 = u32::MAX;

/// Indices from 1, with 0 for one that is absent.
#[derive(Clone, Copy)]
pub(super) struct Indices(pub [u32; 3]);

impl Indices {
    /// Takes a corner off the front of `text`, given how many of each kind precede it. An index
    /// that is past those counts, or before the first, is left for [`resolve`](Self::resolve).
    pub fn parse(text: &mut &str, counts: [u32; 3]) -> Result<Self, String> {
        let (bytes, mut at) = (text.as_bytes(), 0);
        let word = || quoted(text.split_ascii_whitespace().next().unwrap_or_default());
        let malformed = || format!("{} is not a face's corner, such as 7 or 7/2/5", word());
        let mut indices = [0; 3];
        for kind in 0..3 {
            if kind > 0 {
                let Some(b'/') = bytes.get(at) else { break };
                at += 1;
            }
            let sign = bytes.get(at).filter(|byte| matches!(byte, b'-' | b'+'));
            at += usize::from(sign.is_some());
            let (start, backward, mut index) = (at, sign == Some(&b'-'), 0_u64);
            while let Some(digit @ b'0'..=b'9') = bytes.get(at) {
                index = (index * 10 + u64::from(digit - b'0')).min(1 << 32);
                at += 1;
            }
            if at == start && kind > 0 && sign.is_none() {
                continue;
            } else if at == start {
                return Err(malformed());
            }
            let count = counts[kind];
            indices[kind] = match u32::try_from(index).ok() {
                None => return Err(format!("the index in {} is too large", word())),
                Some(0) if kind == 0 => {
                    return Err("the face names vertex 0, but OBJ counts from 1".into());
                }
                // Some exporters write 0 or -1 for an attribute that the model does not have.
                Some(index) if index == 0 || (backward && kind > 0 && count == 0) => 0,
                Some(index) if backward && index > count && kind > 0 => BEFORE_FIRST,
                Some(index) if backward && index > count => {
                    return Err(format!(
                        "the face names vertex -{index}, but only {count} precede it"
                    ));
                }
                Some(index) if backward => count + 1 - index,
                Some(index) => index,
            };
        }
        if bytes.get(at).is_some_and(|byte| !byte.is_ascii_whitespace()) {
            return Err(malformed());
        }
        *text = &text[at..];
        Ok(Self(indices))
    }

    /// Which indices it has.
    pub fn form(self) -> [bool; 3] {
        [self.0[0] > 0, self.0[1] > 0, self.0[2] > 0]
    }

    /// Which indices all of `corners` have.
    pub fn common_form(corners: &[Self]) -> [bool; 3] {
        corners.iter().fold([true; 3], |[a, b, c], corner| {
            let [position, uv, normal] = corner.form();
            [a & position, b & uv, c & normal]
        })
    }

    /// Whether all that it names is among the first `counts` of each kind.
    pub fn is_within(self, counts: [u32; 3]) -> bool {
        self.0.iter().zip(counts).all(|(&index, count)| index <= count)
    }

    /// Checks one index against the `counts` of the whole file. A wrong one is made absent.
    pub fn resolve(&mut self, kind: Attribute, counts: [u32; 3]) -> Result<(), String> {
        let (index, count) = (self.0[kind as usize], counts[kind as usize]);
        if index <= count {
            return Ok(());
        }
        self.0[kind as usize] = 0;
        let name = NAMES[kind as usize];
        match index {
            // Exporters that were told to leave out UVs or normals still index them.
            _ if kind != Attribute::Position && count == 0 => Ok(()),
            BEFORE_FIRST => Err(format!("the face counts back past the first {name}")),
            _ => Err(format!("the face names {name} {index}, but the file has {count}")),
        }
    }

    /// Writes the indices that `form` asks for.
    pub fn write(self, form: [bool; 3], out: &mut String) {
        let kinds = if form[1] || form[2] { 3 } else { 1 };
        for (kind, separator) in [' ', '/', '/'].into_iter().enumerate().take(kinds) {
            out.push(separator);
            if form[kind] {
                out.push_str(itoa::Buffer::new().format(self.0[kind]));
            }
        }
    }
}
