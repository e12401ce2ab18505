//! The sky: a backdrop around the eye, and openings that are drawn into the depth buffer alone.

use glam::{Mat3, Mat4, Vec4};

use super::state::FrameState;
use crate::backend::{Bindings, Device, Frame, Mesh, Primitive, Texture};
use crate::pipeline::{Cascade, Env, Face, Format, Image, Pipeline, Sampling, Stage, Target};
use crate::scene::{self, Part, Sky};
use crate::style::shared::sampling;

pub(super) struct SkyRenderer {
    backdrop: Vec<BackdropPart>,
    openings: Mesh,
}

struct BackdropPart {
    mesh: Mesh,
    pipeline: Pipeline,
    texture: Option<Texture>,
}

impl SkyRenderer {
    /// Without `with_backdrop`, the sky is left as the background.
    pub fn new(device: &Device, sky: &Sky, with_backdrop: bool) -> Result<Self, super::Error> {
        let parts = sky.backdrop.iter().filter(|_| with_backdrop);
        let backdrop = parts.map(|part| BackdropPart::new(device, part));
        Ok(Self { backdrop: backdrop.collect::<Result<_, _>>()?, openings: mesh(&sky.openings) })
    }

    pub fn draw(
        &mut self,
        frame: &mut Frame,
        state: &FrameState,
    ) -> Result<(), crate::backend::Error> {
        let turn = Mat4::from_mat3(Mat3::from_mat4(state.model_view()) / state.scale());
        // With a depth of 0 everywhere, neither the near plane nor the far one cuts it.
        let flat = Mat4::from_diagonal(Vec4::new(1.0, 1.0, 0.0, 1.0)) * state.projected.projection;
        // A parallel projection has only one direction to look in, and so no picture of a backdrop.
        for part in self.backdrop.iter().filter(|_| state.projected.uncropped.z_axis.w != 0.0) {
            let bindings =
                part.texture.iter().fold(Bindings::new(turn, flat), |all, it| all.texture(0, it));
            frame.draw(&part.pipeline, &part.mesh, &bindings)?;
        }
        let mut pipeline = Pipeline::default();
        (pipeline.raster.write_rgb, pipeline.raster.write_alpha) = ([false; 3], false);
        (pipeline.raster.cull, pipeline.raster.front_face) = (Some(Face::Back), state.front_face());
        frame.draw(
            &pipeline,
            &self.openings,
            &Bindings::new(state.model_view(), state.projected.projection),
        )
    }
}

impl BackdropPart {
    fn new(device: &Device, Part { mesh: source, material }: &Part) -> Result<Self, super::Error> {
        let (mut mesh, mut cascade, mut texture) = (mesh(source), Cascade::default(), None);
        if let (Some(own), Some(uvs)) = (&material.texture, source.uvs()) {
            let texels =
                own.image.rows().rev().flatten().flat_map(|texel| [texel[0], texel[1], texel[2]]);
            let image = Image::new(
                Format::Rgb,
                own.image.width(),
                own.image.height(),
                Vec::from_iter(texels),
            );
            let sampling = Sampling { mipmap: None, ..sampling(own) };
            let image = image.map_err(crate::style::Error::from)?;
            texture = Some(device.texture(&image.with_sampling(sampling))?);
            cascade.push(Stage::new(Env::Modulate).texture(Target::D2, Format::Rgb));
            mesh.set_coords(0, uvs);
        }
        let mut pipeline = Pipeline::new(cascade).color(material.color.extend(1.0));
        (pipeline.raster.depth, pipeline.raster.write_alpha) = (None, false);
        Ok(Self { mesh, pipeline, texture })
    }
}

fn mesh(source: &scene::Mesh) -> Mesh {
    Mesh::new(Primitive::Triangles, source.positions()).indices(source.triangles().as_flattened())
}
