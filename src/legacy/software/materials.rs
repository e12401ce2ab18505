//! `glMaterial` between vertices. A pipeline has one material, so vertices that differ in theirs
//! are lit on the CPU.

use crate::legacy::lighting::Side;

/// For each change since `begin`, how many corners came before it, and the materials that it ended.
#[derive(Default)]
pub(in crate::legacy) struct MaterialChanges(Vec<(usize, [Side; 2])>);

impl MaterialChanges {
    /// Of several changes with no corner between them, the first is the one that counts.
    pub(in crate::legacy) fn note(&mut self, corners: usize, ended: [Side; 2]) {
        if corners > self.0.last().map_or(0, |change| change.0) {
            self.0.push((corners, ended));
        }
    }

    pub(in crate::legacy) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub(in crate::legacy) fn clear(&mut self) {
        self.0.clear();
    }

    /// The materials of a corner, unless they are the present ones.
    pub(super) fn of(&self, corner: usize) -> Option<&[Side; 2]> {
        self.0.get(self.0.partition_point(|change| change.0 <= corner)).map(|change| &change.1)
    }
}
