//! The `position/uv/normal` indices of a face's corner.

use std::fmt::Write;

use crate::scene::error::quoted;

/// What the three indices point at, and the keyword that defines each.
pub(super) const KINDS: [(&str, &str); 3] =
    [("vertex", "v"), ("texture coordinate", "vt"), ("normal", "vn")];

/// Indices from 1, with 0 for one that is absent.
#[derive(Clone, Copy)]
pub(super) struct Corner(pub [u32; 3]);

impl Corner {
    /// Takes a corner off the front of `text`, given how many of each kind precede it; and says if
    /// tobj would read the word the same way. An index past those counts is left for the caller.
    pub fn parse(text: &mut &str, counts: [u32; 3]) -> Result<(Self, bool), String> {
        let (bytes, mut at) = (text.as_bytes(), 0);
        let word = || quoted(text.split_ascii_whitespace().next().unwrap_or_default());
        let malformed = || format!("{} is not a face's corner, such as 7 or 7/2/5", word());
        let (mut indices, mut plain) = ([0; 3], true);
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
            let (name, count) = (KINDS[kind].0, counts[kind]);
            indices[kind] = match u32::try_from(index).ok() {
                None => return Err(format!("the index in {} is too large", word())),
                Some(0) if kind == 0 => {
                    return Err("the face names vertex 0, but OBJ counts from 1".into());
                }
                // Some exporters write 0 or -1 for an attribute that the model does not have.
                Some(index) if index == 0 || (backward && kind > 0 && count == 0) => {
                    plain = false;
                    0
                }
                Some(index) if backward && index > count => {
                    return Err(format!(
                        "the face names {name} -{index}, but only {count} precede it"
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
        Ok((Self(indices), plain))
    }

    /// Which indices it has.
    pub fn form(self) -> [bool; 3] {
        [self.0[0] > 0, self.0[1] > 0, self.0[2] > 0]
    }

    /// Writes the indices that `form` asks for.
    pub fn write(self, form: [bool; 3], out: &mut String) {
        for ((index, wanted), separator) in self.0.into_iter().zip(form).zip([' ', '/', '/']) {
            out.push(separator);
            if wanted {
                // Writing to a string cannot fail.
                let _ = write!(out, "{index}");
            }
        }
    }
}
