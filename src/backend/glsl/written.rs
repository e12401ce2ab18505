//! Programs that are written by hand, for what fixed function cannot say.

use std::fmt;
use std::rc::Rc;

use glow::HasContext;
use rustc_hash::FxHashMap;

use super::program::{Arrays, Location, link};
use super::source::attribute_name;
use super::{Glsl, Value};
use crate::backend::frame::Session;
use crate::backend::gl::{Gl, Object};
use crate::backend::mesh::{LAST_POSITION, POSITION};
use crate::backend::{Bindings, Error, Feature, Mesh};
use crate::pipeline::{MAX_UNITS, Normals, Raster};

/// A vertex and a fragment shader, made by [`Device::program`](crate::backend::Device::program) and
/// run by [`Frame::run`](crate::backend::Frame::run).
///
/// Write them once, in what GLSL 1.20 and ES 1.00 share, with no `#version` or `precision` line, and
/// with `o_color` for `gl_FragColor`. They then build from ES 2.0 to core. Declare any of these:
///
/// | Name | Value |
/// |---|---|
/// | `attribute` `a_position`, `a_normal`, `a_color`, `a_coords0` to `a_coords7` | the mesh's, which must have it |
/// | `mat4` `u_model_view`, `u_model_view_projection`; `mat3 u_normal_matrix` | from the bindings |
/// | `sampler2D` or `samplerCube` `u_texture0` to `u_texture7` | the bindings' texture for that unit |
///
/// Read a grey texture's red: core contexts have no luminance.
///
/// ```
/// use inkstage::backend::{Bindings, Mesh, Primitive, Rect, Value};
/// use inkstage::glam::{Vec2, Vec4};
/// # #[cfg(not(feature = "context"))] fn main() {}
/// # #[cfg(feature = "context")] fn main() -> Result<(), Box<dyn std::error::Error>> {
/// # let mut device = inkstage::context::Context::offscreen(None, 4, 4)?.device()?;
///
/// let mut program = device.program(
///     "attribute vec4 a_position; void main() { gl_Position = a_position; }",
///     "uniform float u_root; void main() { o_color = vec4(u_root * u_root); }",
/// )?;
/// program.set("u_root", Value::Float(0.6));
/// let corners = [Vec2::new(-1.0, -1.0), Vec2::new(3.0, -1.0), Vec2::new(-1.0, 3.0)];
/// let mesh = Mesh::new(Primitive::Triangles, &corners);
///
/// let mut frame = device.frame();
/// frame.clear(Vec4::ZERO);
/// frame.run(&mut program, &Default::default(), &mesh, &Bindings::default())?;
/// assert_eq!(frame.read(Rect::sized(1, 1))?, [92; 4]);
/// # Ok(()) }
/// ```
pub struct Program {
    object: Object,
    attributes: Vec<usize>,
    /// The units whose textures it reads.
    units: Vec<usize>,
    /// Each name that was set, with the value for the next draw unless the compiler dropped it.
    uniforms: FxHashMap<String, Option<(Location, Value)>>,
}

impl Program {
    pub(in crate::backend) fn new(
        gl: &Rc<Gl>,
        vertex: &str,
        fragment: &str,
    ) -> Result<Self, Error> {
        let dialect = gl.caps.glsl().ok_or(Error::NoGlsl(gl.caps.version()))?;
        let [above_vertex, above_fragment] = preambles(dialect, gl.caps.has(Feature::Derivatives));
        let named = |&slot: &usize| vertex.contains(&attribute_name(slot));
        let mut attributes: Vec<usize> = (POSITION..LAST_POSITION).filter(named).collect();
        let object = link(gl, &(above_vertex + vertex), &(above_fragment + fragment), &attributes)?;
        attributes.retain(|&slot| {
            // SAFETY: the program is linked.
            unsafe { gl.glow.get_attrib_location(object.handle(), &attribute_name(slot)) }.is_some()
        });

        let mut program =
            Self { object, attributes, units: Vec::new(), uniforms: FxHashMap::default() };
        for unit in 0..MAX_UNITS {
            if program.set(&format!("u_texture{unit}"), Value::Sampler(unit as u32)) {
                program.units.push(unit);
            }
        }
        Ok(program)
    }

    /// Gives a uniform, or an element such as `u_lights[2]`, its value for all later draws. Returns
    /// whether the program has a use for it. A value of the wrong type is a GL error at the draw.
    pub fn set(&mut self, name: &str, value: Value) -> bool {
        if let Some(known) = self.uniforms.get_mut(name) {
            return known.as_mut().map(|(_, next)| *next = value).is_some();
        }
        self.object.gl.enter();
        let location = (!name.contains('\0')).then(|| Location::find(&self.object, name)).flatten();
        let used = location.is_some();
        self.uniforms.insert(name.into(), location.map(|location| (location, value)));
        used
    }

    /// Finds what would keep it from drawing a valid mesh.
    pub(in crate::backend) fn check(
        &self,
        gl: &Rc<Gl>,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        if !self.object.belongs_to(gl) {
            return Err(Error::Foreign("program"));
        }
        for &unit in &self.units {
            if !bindings.textures[unit].ok_or(Error::Unbound(unit))?.object.belongs_to(gl) {
                return Err(Error::Foreign("texture"));
            }
        }
        match self.attributes.iter().find(|&&slot| !mesh.has(slot)) {
            Some(&slot) if mesh.count() > 0 => Err(Error::NoAttribute(attribute_name(slot))),
            _ => Ok(()),
        }
    }

    /// Draws a valid mesh, once [`Program::check`] has passed.
    pub(in crate::backend) fn draw(
        &mut self,
        session: &mut Session,
        arrays: &mut Arrays,
        raster: &Raster,
        mesh: &Mesh,
        bindings: &Bindings,
    ) -> Result<(), Error> {
        let Bindings { model_view, projection, textures } = *bindings;
        self.set("u_model_view", Value::Mat4(model_view));
        self.set("u_model_view_projection", Value::Mat4(projection * model_view));
        self.set("u_normal_matrix", Value::Mat3(Normals::Normalize.matrix(model_view)));

        let Session { gl, state, .. } = session;
        for (unit, texture) in self.units.iter().filter_map(|&unit| Some((unit, textures[unit]?))) {
            state.bind_texture(gl, unit, texture.bound_as(), texture.object.id());
        }
        state.use_program(gl, self.object.id());
        state.set_raster(gl, raster);
        self.uniforms.values_mut().flatten().for_each(|(location, value)| location.set(gl, *value));
        let mesh = mesh.drawable(gl, false);
        arrays.draw(session, mesh, 0..mesh.count(), &self.attributes)
    }
}

/// What goes above the vertex shader and above the fragment shader.
fn preambles(dialect: Glsl, derivatives: bool) -> [String; 2] {
    let (vertex, fragment) = match dialect.is_modern() {
        true => (
            "#define attribute in\n#define varying out\n",
            "#define varying in\n#define texture2D texture\n#define texture2DProj textureProj\n\
             #define textureCube texture\nout vec4 o_color;\n",
        ),
        false => ("", "#define o_color gl_FragColor\n"),
    };
    let extension = match dialect {
        Glsl::Es100 if derivatives => "#extension GL_OES_standard_derivatives : enable\n",
        _ => "",
    };
    // So that the driver's log counts the author's lines. Before 3.30 the next line is one more.
    let line = if matches!(dialect, Glsl::V330 | Glsl::Es300) { "#line 1\n" } else { "#line 0\n" };
    let version = dialect.version_line();
    [
        [version, vertex, line].concat(),
        [version, extension, dialect.precision(), fragment, line].concat(),
    ]
}

impl fmt::Debug for Program {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Program({})", self.object.id())
    }
}
