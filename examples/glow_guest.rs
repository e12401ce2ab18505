//! inkstage as a guest in a program that has its own glow context, shader and texture. The host
//! sets its state once, and draws before and after the guest. Writes glow_guest.png.
//!
//!     cargo run --example glow_guest

use inkstage::backend::{Api, Bindings, Device, Mesh, Primitive};
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec3};
use inkstage::glow::{self, HasContext};
use inkstage::pipeline::{Cascade, Coords, Env, Format, Pipeline, Stage, Target};

mod shared;

fn main() -> shared::Result {
    // This stands in for the host's SDL, GLFW or glutin window.
    let window = Context::offscreen(Some(Api::Core), 900, 900)?;
    let loader = |name: &std::ffi::CStr| window.get_proc_address(name);
    // SAFETY: the context stays current on this thread, and outlives all that follows.
    let (host, mut device) = unsafe { (Host::new(loader)?, Device::from_loader(loader)?) };

    // The guest's part: a sphere-mapped knot that mirrors the host's own sky texture.
    // SAFETY: the texture is complete, and the host never deletes it.
    let sky = unsafe { device.borrow_texture(host.sky, Target::D2, Format::Rgb) };
    let chrome =
        Pipeline::new(Cascade::new([Stage::new(Env::Replace).coords(Coords::sphere_map())]));
    let knot = shared::knot();
    let mesh = Mesh::new(Primitive::Triangles, &knot.positions)
        .normals(&knot.normals)
        .indices(&knot.indices);
    let place = Mat4::from_translation(Vec3::new(0.0, 0.4, -16.0)) * Mat4::from_rotation_y(0.35);
    let lens = inkstage::glam::camera::rh::proj::opengl::perspective(0.55, 1.0, 5.0, 30.0);

    host.paint(BACKDROP);
    device.draw(&chrome, &mesh, &Bindings::new(place, lens).texture(0, &sky))?;
    // The host's program, vertex array, texture and blending are all as it left them.
    host.paint(VIGNETTE);

    device.check()?;
    shared::save(&mut device.frame(), "glow_guest.png")
}

const BACKDROP: f32 = 0.0;
const VIGNETTE: f32 = 1.0;

const VERTEX: &str = "#version 150
out vec2 place;
void main() {
    place = vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0;
    gl_Position = vec4(place * 2.0 - 1.0, 0.0, 1.0);
}";

const FRAGMENT: &str = "#version 150
uniform sampler2D sky;
uniform float layer;
in vec2 place;
out vec4 color;
void main() {
    vec4 backdrop = vec4(0.8 * texture(sky, vec2(0.5, 0.28 + 0.72 * place.y)).rgb, 1.0);
    vec4 vignette = vec4(0.0, 0.0, 0.05, smoothstep(0.35, 0.95, distance(place, vec2(0.5))));
    color = mix(backdrop, vignette, layer);
}";

/// Someone else's renderer, which knows nothing of inkstage.
struct Host {
    gl: glow::Context,
    sky: glow::Texture,
    layer: Option<glow::UniformLocation>,
}

impl Host {
    /// # Safety
    /// The loader's context must be current for as long as the host lives.
    unsafe fn new(
        loader: impl FnMut(&std::ffi::CStr) -> *const std::ffi::c_void,
    ) -> shared::Result<Self> {
        // SAFETY: the caller vouches for the context, and the texture has 256 RGBA texels.
        unsafe {
            let gl = glow::Context::from_loader_function_cstr(loader);
            let program = gl.create_program()?;
            for (kind, source) in [(glow::VERTEX_SHADER, VERTEX), (glow::FRAGMENT_SHADER, FRAGMENT)]
            {
                let shader = gl.create_shader(kind)?;
                gl.shader_source(shader, source);
                gl.compile_shader(shader);
                gl.attach_shader(program, shader);
            }
            gl.link_program(program);
            gl.use_program(Some(program));
            gl.bind_vertex_array(Some(gl.create_vertex_array()?));
            gl.enable(glow::BLEND);
            gl.blend_func(glow::SRC_ALPHA, glow::ONE_MINUS_SRC_ALPHA);
            gl.clear(glow::DEPTH_BUFFER_BIT);

            let (sky, flat, texels) = (gl.create_texture()?, glow::TEXTURE_2D, sunset());
            let texels = glow::PixelUnpackData::Slice(Some(&texels));
            gl.bind_texture(flat, Some(sky));
            gl.tex_image_2d(
                flat,
                0,
                glow::RGB8 as _,
                1,
                256,
                0,
                glow::RGBA,
                glow::UNSIGNED_BYTE,
                texels,
            );
            gl.tex_parameter_i32(flat, glow::TEXTURE_MIN_FILTER, glow::LINEAR as _);
            gl.tex_parameter_i32(flat, glow::TEXTURE_WRAP_T, glow::CLAMP_TO_EDGE as _);
            Ok(Self { layer: gl.get_uniform_location(program, "layer"), gl, sky })
        }
    }

    fn paint(&self, layer: f32) {
        // SAFETY: the context is current, and the shader reads no vertex array.
        unsafe {
            self.gl.uniform_1_f32(self.layer.as_ref(), layer);
            self.gl.draw_arrays(glow::TRIANGLES, 0, 3);
        }
    }
}

/// A column of 256 texels, from the ground to the zenith.
fn sunset() -> Vec<u8> {
    let stops = [
        (0.0, Vec3::new(190.0, 120.0, 80.0)),
        (0.3, Vec3::new(110.0, 60.0, 50.0)),
        (0.46, Vec3::new(25.0, 15.0, 35.0)),
        (0.47, Vec3::new(255.0, 240.0, 200.0)),
        (0.56, Vec3::new(255.0, 160.0, 110.0)),
        (0.74, Vec3::new(110.0, 130.0, 200.0)),
        (1.0, Vec3::new(15.0, 30.0, 90.0)),
    ];
    let color = |height: f32| {
        stops.array_windows().fold(stops[0].1, |color, &[(low, _), (high, next)]| {
            color.lerp(next, ((height - low) / (high - low)).clamp(0.0, 1.0))
        })
    };
    (0..256)
        .flat_map(|row| color(row as f32 / 255.0).extend(255.0).as_u8vec4().to_array())
        .collect()
}
