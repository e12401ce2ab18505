//! One random draw: a pipeline, its textures, and four triangles on a plain background.

use glam::{Mat4, Vec2, Vec3, Vec4};

use super::departures;
use crate::backend::{Bindings, Clear, Device, Error, Frame, Mesh, Primitive, Rect};
use crate::pipeline::{Blend, Compare, Factor, Image, MAX_UNITS, Pipeline, Stencil, Vertex};

/// The triangles in the window: two front faces and two back faces, none over another. Corners
/// are on whole pixels, so that no driver moves them, and no edge passes through a pixel's centre.
pub(super) const TRIANGLES: [[Vec2; 3]; 4] = {
    const fn at(x: u8, y: u8) -> Vec2 {
        Vec2::new(x as f32, y as f32)
    }
    [
        [at(1, 1), at(17, 1), at(17, 16)],
        [at(1, 1), at(1, 16), at(17, 16)],
        [at(33, 16), at(33, 1), at(17, 16)],
        [at(17, 16), at(17, 1), at(33, 1)],
    ]
};

/// The attributes of a triangle's corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Corner {
    /// Its distance from the eye plane.
    pub(super) depth: f32,
    pub(super) normal: Vec3,
    pub(super) color: Vec4,
    pub(super) coords: [Vec4; MAX_UNITS],
    pub(super) secondary: Vec3,
    pub(super) fog: f32,
}

/// A random pipeline with all that it takes to draw it. It prints as a listing of its state.
#[derive(Clone, Debug, PartialEq)]
pub struct Case {
    pub(super) seed: u64,
    pub(super) pipeline: Pipeline,
    /// One for each stage.
    pub(super) images: Vec<Image>,
    pub(super) model_view: Mat4,
    pub(super) perspective: bool,
    pub(super) corners: [[Corner; 3]; 4],
    pub(super) has_normals: bool,
    pub(super) has_colors: bool,
    /// How many components the mesh has of each coordinate set.
    pub(super) set_sizes: [usize; MAX_UNITS],
    pub(super) background: Vec4,
    /// What the stencil buffer starts with, if the pipeline has a stencil test.
    pub(super) stored_stencil: u8,
}

/// A case as a device drew it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picture {
    pub(super) pixels: Vec<[u8; 4]>,
    pub(super) route: Route,
}

/// What the tolerance depends on, of the way in which a picture was drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Route {
    pub(super) passes: usize,
    /// Whether Mesa's combiners drew a pipeline that they are known to get wrong in places.
    pub(super) departs: bool,
    /// Whether softpipe drew a stippled pipeline in several passes, some of which it then gets wrong.
    pub(super) loses_stipple: bool,
    /// Whether the framebuffer has alpha. One without reads as 1, in a blend and in the picture.
    pub(super) has_alpha: bool,
    /// Whether it has 8 bits of stencil. Without them, a case is drawn without its stencil test.
    pub(super) has_stencil: bool,
}

impl Route {
    /// What the framebuffer keeps of a colour.
    pub(super) fn stored(self, color: Vec4) -> Vec4 {
        if self.has_alpha { color } else { color.with_w(1.0) }
    }
}

impl Picture {
    /// Its RGBA pixels, the bottom row first.
    pub fn pixels(&self) -> &[[u8; 4]] {
        &self.pixels
    }

    /// How many passes it took.
    pub fn passes(&self) -> usize {
        self.route.passes
    }
}

impl Case {
    /// The width and height of a case's picture. The framebuffer must be at least as large, and
    /// have 8 bits each of red, green and blue. If it has no alpha, only those are checked.
    pub const SIZE: (u32, u32) = (34, 17);

    /// The seed that it was made from.
    pub fn seed(&self) -> u64 {
        self.seed
    }

    /// Its pipeline. Each stage has the target and format of its texture.
    pub fn pipeline(&self) -> &Pipeline {
        &self.pipeline
    }

    /// Draws it in the corner of the framebuffer, on the device's present back end.
    ///
    /// # Errors
    /// If the back end cannot draw it, or the driver reports an error.
    pub fn draw(&self, device: &mut Device) -> Result<Picture, Error> {
        let picture = self.draw_in(&mut device.frame())?;
        device.check()?;
        Ok(picture)
    }

    /// The same in a frame of other draws. The picture counts the passes of the longest of them.
    ///
    /// # Errors
    /// If the back end cannot draw it, or the framebuffer has too few bits.
    pub fn draw_in(&self, frame: &mut Frame) -> Result<Picture, Error> {
        let has_alpha = match frame.color_bits() {
            [(8..), (8..), (8..), alpha @ (0 | 8..)] => alpha > 0,
            bits => return Err(Error::TooFewBits(bits)),
        };
        let textures = self.images.iter().map(|image| frame.device().texture(image));
        let textures = textures.collect::<Result<Vec<_>, _>>()?;
        let matrices = Bindings::new(self.model_view, self.projection());
        let bindings = (0..).zip(&textures).fold(matrices, |all, (unit, it)| all.texture(unit, it));
        let (mesh, rect) = (self.mesh(), Rect::sized(Self::SIZE.0, Self::SIZE.1));

        let earlier = frame.stats().combiner_draws;
        frame.set_viewport(rect);
        frame.set_scissor(None);
        frame.clear(self.background);
        let has_stencil = self.pipeline.raster.stencil.is_some() && frame.stencil_bits() == 8;
        let mut pipeline = self.pipeline.clone();
        if has_stencil {
            frame.clear_buffers(&Clear {
                stencil: Some((self.stored_stencil.into(), u32::MAX)),
                ..Clear::default()
            });
        } else {
            pipeline.raster.stencil = None;
        }
        frame.draw(&pipeline, &mesh, &bindings)?;
        if let Some(left) = self.changed_stencil().filter(|_| has_stencil) {
            // The pixels that have the right new value are inverted, so that the picture shows it.
            let mut probe = Pipeline::default()
                .color(Vec4::ONE)
                .blend(Blend::new(Factor::OneMinusDstColor, Factor::Zero));
            (probe.raster.depth, probe.raster.stencil) =
                (None, Some(Stencil::new(Compare::Equal, left.into())));
            frame.draw(&probe, &mesh, &matrices)?;
        }
        let pixels = frame.read(rect)?.as_chunks().0.to_vec();
        let stats = frame.stats();

        let departs = stats.combiner_draws > earlier
            && frame.device().driver().is_mesa()
            && departures::may_touch(&self.pipeline);
        let loses_stipple = pipeline.stipple.is_some()
            && stats.most_passes > 1
            && frame.device().driver().renderer == "softpipe";
        Ok(Picture {
            pixels,
            route: Route {
                passes: stats.most_passes,
                departs,
                loses_stipple,
                has_alpha,
                has_stencil,
            },
        })
    }

    /// The stencil value that a fragment leaves, if that is a new one.
    pub(super) fn changed_stencil(&self) -> Option<u8> {
        let (_, left) = self.pipeline.raster.stencil?.eval(self.stored_stencil, true);
        (left != self.stored_stencil).then_some(left)
    }

    fn projection(&self) -> Mat4 {
        use glam::camera::rh::proj::opengl::{frustum, orthographic};
        let project = if self.perspective { frustum } else { orthographic };
        project(-1.0, 1.0, -0.5, 0.5, 1.0, 10.0)
    }

    /// The clip-space w of a corner.
    pub(super) fn w(&self, corner: &Corner) -> f32 {
        if self.perspective { corner.depth } else { 1.0 }
    }

    /// The corners of a triangle as GL reads them, with its defaults for what the mesh lacks.
    pub(super) fn vertices(&self, triangle: usize) -> [Vertex; 3] {
        let size = Vec2::new(Self::SIZE.0 as f32, Self::SIZE.1 as f32);
        let to_object = self.model_view.inverse();
        std::array::from_fn(|index| {
            let corner = &self.corners[triangle][index];
            let across = (TRIANGLES[triangle][index] / size - 0.5) * Vec2::new(2.0, 1.0);
            let eye = (across * self.w(corner)).extend(-corner.depth);
            Vertex {
                position: to_object.transform_point3(eye).extend(1.0),
                normal: if self.has_normals { corner.normal } else { Vec3::Z },
                color: if self.has_colors { corner.color } else { Vec4::ONE },
                secondary: corner.secondary,
                fog: corner.fog,
                coords: std::array::from_fn(|set| {
                    let given = [0, 1, 2, 3].map(|axis| axis < self.set_sizes[set]);
                    Vec4::select(given.into(), corner.coords[set], Vec4::W)
                }),
            }
        })
    }

    fn mesh(&self) -> Mesh {
        let vertices = Vec::from_iter((0..TRIANGLES.len()).flat_map(|index| self.vertices(index)));
        let positions = Vec::from_iter(vertices.iter().map(|vertex| vertex.position.truncate()));
        let mut mesh = Mesh::new(Primitive::Triangles, &positions);
        if self.has_normals {
            mesh.set_normals(&Vec::from_iter(vertices.iter().map(|vertex| vertex.normal)));
        }
        if self.has_colors {
            mesh.set_colors(&Vec::from_iter(vertices.iter().map(|vertex| vertex.color)));
        }
        mesh.set_secondary_colors(&Vec::from_iter(vertices.iter().map(|vertex| vertex.secondary)));
        mesh.set_fog_coords(&Vec::from_iter(vertices.iter().map(|vertex| vertex.fog)));
        for (set, size) in self.set_sizes.into_iter().enumerate() {
            let coords = vertices.iter().map(|vertex| vertex.coords[set]);
            match size {
                0 => {}
                1 => mesh.set_coords(set, &Vec::from_iter(coords.map(|it| it.x))),
                2 => mesh.set_coords(set, &Vec::from_iter(coords.map(|it| [it.x, it.y]))),
                3 => mesh.set_coords(set, &Vec::from_iter(coords.map(Vec4::truncate))),
                _ => mesh.set_coords(set, &Vec::from_iter(coords)),
            }
        }
        mesh
    }
}
