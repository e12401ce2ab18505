//! Lines on the device.

use std::sync::Arc;

use glam::{UVec2, Vec3};

use super::set::Contents;
use super::state::FrameState;
use crate::backend::{Bindings, Device, Error, Frame, Mesh, Texture};
use crate::pipeline::{
    Blend, Cascade, Compare, Depth, Env, Format, Image, Pipeline, Sampling, Stage, Target,
};
use crate::prepare::{Drawn, DrawnLines, Pen, Ribbons, Strips};
use crate::style::shared::Choice;

/// The triangles of one draw: whole pairs, with 16-bit indices. The driver
/// rasterises one batch while it takes in the next.
const BATCH: usize = 2 * 3600;

pub(super) struct LineRenderer {
    pen: Pen,
    ink: Vec3,
    paper: Vec3,
    drawn: DrawnLines,
    pipeline: Pipeline,
    pen_tip: Texture,
    ribbons: Ribbons,
    colors: Vec<Vec3>,
    indices: Vec<u32>,
    mesh: Mesh,
}

/// The lines of each part's `detail` if its level gives it one, and else those of its drawing.
pub(super) fn drawn_lines(
    set: &Contents,
    parts: &[Choice],
    drawings: &[Option<&Drawn>],
) -> DrawnLines {
    let on_part = |(part, choice): (usize, &Choice)| {
        let (index, amount) = match &set.drawings.details[part] {
            Some(detail) => (detail, 1.0),
            None => (&drawings[part]?.lines, choice.drawing()),
        };
        Some(set.prepared.lines.on_part(part, &set.originals[part], Arc::clone(index), amount))
    };
    let material_borders = parts.iter().any(|choice| choice.drawing() > 0.0);
    DrawnLines {
        textures: parts.iter().enumerate().filter_map(on_part).collect(),
        material_borders,
    }
}

impl LineRenderer {
    /// With the colour of the `paper`, lines get halos.
    pub(super) fn new(
        device: &Device,
        width: f32,
        ink: Vec3,
        paper: Option<Vec3>,
        drawn: DrawnLines,
    ) -> Result<Self, super::Error> {
        let pen_tip = Ribbons::pen_tip(width);
        let image =
            Image::new(Format::Alpha, pen_tip.width(), pen_tip.height(), pen_tip.into_raw());
        let image = image.map_err(crate::style::Error::from)?.with_sampling(Sampling::LINEAR);
        let stage = Stage::new(Env::Modulate).texture(Target::D2, Format::Alpha);
        let mut pipeline = Pipeline::new(Cascade::new([stage])).blend(Blend::ALPHA);
        pipeline.raster.depth = Some(Depth { compare: Compare::LessEqual, write: false });
        pipeline.raster.write_alpha = false;
        Ok(Self {
            pen: Pen { width, has_halos: paper.is_some() },
            ink,
            paper: paper.unwrap_or(Vec3::ONE),
            drawn,
            pipeline,
            pen_tip: device.texture(&image)?,
            ribbons: Ribbons::default(),
            colors: Vec::new(),
            indices: Vec::new(),
            mesh: Mesh::default(),
        })
    }

    pub(super) fn draw(&mut self, frame: &mut Frame, state: &FrameState) -> Result<(), Error> {
        let viewport = UVec2::new(frame.viewport().width, frame.viewport().height);
        let clip = state.projected.projection * state.projected.view * state.model;
        self.ribbons.clear();
        state.set.prepared.lines.append_ribbons(
            clip,
            viewport,
            self.pen,
            &self.drawn,
            &mut self.ribbons,
        );
        let bindings = Bindings::default().texture(0, &self.pen_tip);
        for (Strips { positions, coords, triangles }, color) in
            [(&self.ribbons.halos, self.paper), (&self.ribbons.ink, self.ink)]
        {
            for batch in triangles.chunks(BATCH) {
                let (first, last) = (batch[0][0], batch[batch.len() - 1][1]);
                let own = first as usize..=last as usize;
                self.colors.clear();
                self.colors.extend(own.clone().map(|_| color));
                self.indices.clear();
                self.indices.extend(batch.as_flattened().iter().map(|index| index - first));
                self.mesh.set_positions(&positions[own.clone()]);
                self.mesh.set_coords(0, &coords[own]);
                self.mesh.set_colors(&self.colors);
                self.mesh.set_indices(&self.indices);
                frame.draw(&self.pipeline, &self.mesh, &bindings)?;
            }
        }
        Ok(())
    }
}
