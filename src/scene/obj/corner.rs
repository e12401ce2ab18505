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
    /// Reads a corner, given how many of each kind precede it; and says if tobj would read the
    /// word the same way. An index past those counts is left for the caller.
    pub fn parse(word: &str, counts: [u32; 3]) -> Result<(Self, bool), String> {
        let malformed = || format!("{} is not a face's corner, such as 7 or 7/2/5", quoted(word));
        let (mut indices, mut plain) = ([0; 3], true);
        for (kind, field) in word.as_bytes().split(|&byte| byte == b'/').enumerate() {
            let (backward, digits) = match field {
                _ if kind > 2 => return Err(malformed()),
                [] if kind > 0 => continue,
                [b'-', digits @ ..] => (true, digits),
                [b'+', digits @ ..] | digits => (false, digits),
            };
            if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
                return Err(malformed());
            }
            let index = digits.iter().try_fold(0_u32, |sum, digit| {
                sum.checked_mul(10)?.checked_add(u32::from(digit - b'0'))
            });
            let (name, count) = (KINDS[kind].0, counts[kind]);
            indices[kind] = match index {
                None => return Err(format!("the index in {} is too large", quoted(word))),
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
        Ok((Self(indices), plain))
    }

    /// Which indices it has.
    pub fn form(self) -> [bool; 3] {
        self.0.map(|index| index > 0)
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
