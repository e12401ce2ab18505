//! What may surprise in a texture unit.

use super::env::TexEnv;
use crate::legacy::{Legacy, Note};
use crate::pipeline::{Env, Format};

impl Legacy {
    pub(in crate::legacy) fn explain_unit(&self, index: usize, notes: &mut Vec<Note>) {
        let texture_of = |unit: usize| {
            let (target, name) = self.state.units[unit].texture()?;
            Some((name, self.textures.get(target, name).format()))
        };
        let unit = &self.state.units[index];
        let Some((texture, format)) = texture_of(index) else {
            if unit.bound != [0; 4] || unit.env != TexEnv::default() {
                notes.push(Note::Disabled(index));
            }
            return;
        };
        if unit.enabled.iter().filter(|&&enabled| enabled).count() > 1 {
            notes.push(Note::SeveralTargets(index));
        }
        let format = match format {
            Ok(format) => format,
            Err(why) => return notes.push(Note::Incomplete { unit: index, texture, why }),
        };
        let skipped = |&other: &usize| !matches!(texture_of(other), Some((_, Ok(_))));
        let reads = unit.env.crossbar().find(skipped);
        notes.extend(reads.map(|reads| Note::Crossbar { unit: index, reads }));
        if unit.env.wastes_combiner() {
            notes.push(Note::CombinerUnused(index));
        }
        if unit.env.resolve(|it| it) == Env::Decal && !matches!(format, Format::Rgb | Format::Rgba)
        {
            notes.push(Note::Decal(index));
        }
    }
}
