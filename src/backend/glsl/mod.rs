//! The back end that turns a pipeline into GLSL.

mod dialect;
mod fragment;
mod lookup;
mod program;
mod shape;
mod source;
mod uniform;
mod vertex;
mod written;

use std::ops::Range;
use std::rc::Rc;

use glam::{Mat4, Vec4};
use rustc_hash::FxHashMap;

pub use dialect::Glsl;
pub(super) use lookup::Extras;
pub(super) use program::Arrays;
pub(super) use source::Position;
pub use uniform::Value;
pub use written::Program;

use super::frame::Session;
use super::gl::{Gl, Object};
use super::{Api, Bindings, Error, Mesh, Primitive};
use crate::pipeline::{Cascade, Invalid, Pipeline, Target};
use program::Location;
use shape::Shape;
use uniform::Uniform;

/// A pipeline as source code, for use in any engine.
///
/// The code leaves all of the [`Raster`](crate::pipeline::Raster) to whoever runs it. Its attributes
/// are those of `a_position`, `a_normal`, `a_color`, `a_secondary`, `a_fog` and `a_coords0` to
/// `a_coords7` that it needs.
/// GLSL 1.20 and ES 1.00 have no flat varyings. There, for flat shading, give every corner of a
/// primitive its last vertex's values as `a_color`, `a_last_position` and `a_last_normal`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Shader {
    vertex: String,
    fragment: String,
    uniforms: Vec<Uniform>,
    attributes: Vec<usize>,
}

impl Shader {
    fn new(shape: &Shape, dialect: Glsl, position: Position) -> Self {
        let (vertex, fragment) =
            (vertex::generate(shape, dialect, position), fragment::generate(shape, dialect));
        Self {
            vertex: vertex.text(),
            fragment: fragment.text(),
            uniforms: [vertex.uniforms, fragment.uniforms].concat(),
            attributes: vertex.attributes,
        }
    }

    /// The vertex shader.
    pub fn vertex(&self) -> &str {
        &self.vertex
    }

    /// The fragment shader.
    pub fn fragment(&self) -> &str {
        &self.fragment
    }

    /// The names of the attributes that it reads.
    pub fn attributes(&self) -> impl Iterator<Item = String> {
        self.attributes.iter().map(|&slot| source::attribute_name(slot))
    }

    /// The name and value of each uniform, for this shader's pipeline or one that differs from it
    /// only in its numbers.
    pub fn uniforms(
        &self,
        pipeline: &Pipeline,
        model_view: Mat4,
        projection: Mat4,
    ) -> impl Iterator<Item = (String, Value)> {
        self.uniforms.iter().filter_map(move |uniform| {
            Some((uniform.to_string(), uniform.value(pipeline, model_view, projection)?))
        })
    }
}

impl Pipeline {
    /// This pipeline as GLSL, for textures of its stages' targets and formats.
    pub fn glsl(&self, dialect: Glsl) -> Result<Shader, Invalid> {
        self.validate()?;
        Ok(Shader::new(&Shape::of(self, |_| true), dialect, Position::Own))
    }
}

impl Cascade {
    /// [`Pipeline::glsl`] for the default pipeline with these stages.
    pub fn glsl(&self, dialect: Glsl) -> Result<Shader, Invalid> {
        Pipeline::new(self.clone()).glsl(dialect)
    }
}

struct Generated {
    object: Object,
    uniforms: Vec<(Uniform, Location)>,
    attributes: Vec<usize>,
}

impl Generated {
    fn new(gl: &Rc<Gl>, shader: Shader) -> Result<Self, Error> {
        let Shader { vertex, fragment, uniforms, attributes } = shader;
        let object = program::link(gl, &vertex, &fragment, &attributes)?;
        let locate =
            |uniform: Uniform| Some((uniform, Location::find(&object, &uniform.to_string())?));
        Ok(Self { uniforms: uniforms.into_iter().filter_map(locate).collect(), object, attributes })
    }
}

/// Past this many, the cache starts afresh. No real program comes near it; a random test does.
const MOST_PROGRAMS: usize = 1024;

/// A device's programs, by the shape of their pipelines.
#[derive(Default)]
pub(super) struct Programs {
    /// A refusal is kept too, since it is as slow to get as a program.
    cache: FxHashMap<(Shape, Position), Result<usize, Error>>,
    built: Vec<Generated>,
    /// The program of the last draw, and whether its mesh had to carry flat values.
    last: (usize, bool),
}

impl Programs {
    /// Draws a valid pipeline and mesh, with a texture bound for every stage whose texture is read.
    pub(super) fn draw(
        &mut self,
        session: &mut Session,
        arrays: &mut Arrays,
        (dialect, position): (Glsl, Position),
        pipeline: &Pipeline,
        (mesh, corners): (&Mesh, Range<usize>),
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let Session { gl, state, stats } = session;
        let mut shape = Shape::of(pipeline, |slot| mesh.has(slot));
        let (mut raster, is_points) = (pipeline.raster, mesh.primitive() == Primitive::Points);
        shape.stipple &= mesh.primitive() == Primitive::Triangles;
        shape.sized_points &= is_points;
        shape.round_points =
            is_points && raster.smooth == Some(true) && gl.caps.api() != Api::Compatibility;
        shape.two_buffers =
            state.output.writes_two_buffers() && dialect.is_modern() && !dialect.is_es();
        shape.hard_points =
            shape.round_points && gl.is_llvmpipe() && gl.driver.version.contains("Mesa 22.");
        if (shape.round_points || shape.sized_points) && gl.caps.api() != Api::Compatibility {
            raster.point_size = Some(uniform::point_side(&raster));
        }
        for (unit, lookup) in shape.lookups.iter_mut().enumerate() {
            let Some(lookup) = lookup else { continue };
            let texture = bindings.textures[unit].ok_or(Error::Unbound(unit))?;
            lookup.extras = texture.extras().with(lookup.extras);
            let coords = &pipeline.cascade.stages()[unit].coords;
            lookup.is_affine = (lookup.target, lookup.extras) == (Target::D2, Extras::default())
                && mesh.is_affine(coords.set.into())
                && coords.texgen[3].is_none()
                && coords.matrix.row(3) == Vec4::W;
            state.bind_texture(gl, unit, texture.bound_as(), texture.object.id());
        }
        if self.cache.len() > MOST_PROGRAMS {
            state.use_program(gl, 0);
            *self = Self::default();
        }
        let program = self.cache.entry((shape, position)).or_insert_with_key(|(shape, _)| {
            stats.compiled += 1;
            self.built.push(Generated::new(gl, Shader::new(shape, dialect, position))?);
            Ok(self.built.len() - 1)
        });
        self.last = (program.clone()?, pipeline.flat && !dialect.is_modern());
        let program = &mut self.built[self.last.0];
        state.use_program(gl, program.object.id());
        state.set_raster(gl, &raster);
        for (uniform, location) in &mut program.uniforms {
            let value = match *uniform {
                Uniform::Lookup(unit, part) => {
                    part.value(&pipeline.cascade.stages()[unit], bindings.textures[unit])
                }
                _ => uniform.value(pipeline, bindings.model_view, bindings.projection),
            };
            if let Some(value) = value {
                location.set(gl, value);
            }
        }
        let mesh = mesh.drawable(gl, self.last.1);
        arrays.draw(session, mesh, corners, &program.attributes)
    }

    /// Draws with the last draw's program and state, and the matrices of `bindings`.
    pub(super) fn draw_again(
        &mut self,
        session: &mut Session,
        arrays: &mut Arrays,
        pipeline: &Pipeline,
        (mesh, corners): (&Mesh, Range<usize>),
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let program = &mut self.built[self.last.0];
        for (uniform, location) in &mut program.uniforms {
            if matches!(
                uniform,
                Uniform::ModelView | Uniform::ModelViewProjection | Uniform::NormalMatrix
            ) && let Some(value) =
                uniform.value(pipeline, bindings.model_view, bindings.projection)
            {
                location.set(&session.gl, value);
            }
        }
        let mesh = mesh.drawable(&session.gl, self.last.1);
        arrays.draw(session, mesh, corners, &program.attributes)
    }
}
