//! 2,000 small draws that each change the texture, the stage, the colour and the matrix: through the
//! crate, and as the GL calls that one would write by hand.

use std::ffi::{CStr, c_void};
use std::mem::transmute_copy;

use inkstage::backend::{Api, Backend, Bindings, Mesh, Primitive, Rect};
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec2, Vec3, Vec4};
use inkstage::glow::{self, HasContext};
use inkstage::pipeline::{Cascade, Env, Format, Pipeline, Stage, Target};

use crate::{Result, SIZE, in_turn, report};

const DRAWS: usize = 2000;
const CORNERS: [Vec2; 4] = [Vec2::ZERO, Vec2::X, Vec2::ONE, Vec2::Y];
const INDICES: [u16; 6] = [0, 1, 2, 0, 2, 3];
const MODES: [(Env, u32); 3] =
    [(Env::Modulate, 0x2100), (Env::Add, 0x0104), (Env::Blend, glow::BLEND)];

fn color(draw: usize) -> Vec4 {
    Vec4::new((draw % 7) as f32 / 7.0, (draw % 11) as f32 / 11.0, 0.5, 1.0)
}

fn place(draw: usize) -> Mat4 {
    let cell = Vec3::new((draw % 50) as f32 / 25.0 - 1.0, (draw / 50) as f32 / 20.0 - 1.0, 0.0);
    Mat4::from_translation(cell) * Mat4::from_scale(Vec3::splat(0.02))
}

pub fn run() -> Result<()> {
    let context = Context::offscreen(Some(Api::Compatibility), SIZE.0, SIZE.1)?;
    let mut device = context.device()?;
    device.set_backend(Backend::Combiner)?;
    let direct = Direct::new(&context)?;
    // SAFETY: they are complete textures of this context, and are never deleted.
    let textures = direct
        .textures
        .map(|name| unsafe { device.borrow_texture(name, Target::D2, Format::Rgba) });
    let mut pipelines = MODES.map(|(env, _)| Pipeline::new(Cascade::new([Stage::new(env)])));
    let mesh = Mesh::new(Primitive::Triangles, &CORNERS)
        .coords(0, &CORNERS)
        .indices(&INDICES.map(u32::from));

    let mut pictures = [Vec::new(), Vec::new()];
    let [ours, theirs] = in_turn(101, |index, round| {
        if index == 0 {
            let mut frame = device.frame();
            frame.clear(Vec4::ONE);
            for draw in 0..DRAWS {
                let pipeline = &mut pipelines[draw % MODES.len()];
                pipeline.color = Some(color(draw));
                let bindings = Bindings::new(place(draw), Mat4::IDENTITY);
                frame.draw(
                    pipeline,
                    &mesh,
                    &bindings.texture(0, &textures[draw % textures.len()]),
                )?;
            }
            frame.finish();
        } else {
            direct.draw();
        }
        if round == 0 {
            pictures[index] = device.frame().read(Rect::sized(SIZE.0, SIZE.1))?;
        }
        Ok(())
    })?;
    if pictures[0] != pictures[1] {
        return Err("the two ways drew different pictures".into());
    }
    report("2,000 draws: the crate / direct GL", (ours, theirs), "ms", 1.1);
    Ok(())
}

type Pointer = unsafe extern "system" fn(i32, u32, i32, *const c_void);

struct Direct {
    gl: glow::Context,
    textures: [glow::Texture; 8],
    tex_env: unsafe extern "system" fn(u32, u32, u32),
    color: unsafe extern "system" fn(&[f32; 4]),
    load_matrix: unsafe extern "system" fn(&[f32; 16]),
}

impl Direct {
    fn new(context: &Context) -> Result<Self> {
        /// # Safety
        /// `F` is the function's type.
        unsafe fn load<F>(context: &Context, name: &CStr) -> F {
            // SAFETY: a compatibility context has all of GL 1.1.
            unsafe { transmute_copy(&context.get_proc_address(name)) }
        }
        // SAFETY: the context is current, the types are those of gl.h, and the arrays are in buffers.
        unsafe {
            let gl =
                glow::Context::from_loader_function_cstr(|name| context.get_proc_address(name));
            gl.bind_buffer(glow::ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(
                glow::ARRAY_BUFFER,
                bytemuck::cast_slice(&CORNERS),
                glow::STATIC_DRAW,
            );
            gl.bind_buffer(glow::ELEMENT_ARRAY_BUFFER, Some(gl.create_buffer()?));
            gl.buffer_data_u8_slice(
                glow::ELEMENT_ARRAY_BUFFER,
                bytemuck::cast_slice(&INDICES),
                glow::STATIC_DRAW,
            );
            for (name, array) in [(c"glVertexPointer", 0x8074), (c"glTexCoordPointer", 0x8078)] {
                load::<Pointer>(context, name)(2, glow::FLOAT, 0, std::ptr::null());
                load::<unsafe extern "system" fn(u32)>(context, c"glEnableClientState")(array);
            }
            let mut textures = Vec::new();
            for shade in 0..8 {
                textures.push(gl.create_texture()?);
                gl.bind_texture(glow::TEXTURE_2D, textures.last().copied());
                let texels = [[30 * shade, 128, 255 - 30 * shade, 255]; 16];
                let data = glow::PixelUnpackData::Slice(Some(texels.as_flattened()));
                gl.tex_image_2d(
                    glow::TEXTURE_2D,
                    0,
                    glow::RGBA8 as i32,
                    4,
                    4,
                    0,
                    glow::RGBA,
                    glow::UNSIGNED_BYTE,
                    data,
                );
                gl.tex_parameter_i32(
                    glow::TEXTURE_2D,
                    glow::TEXTURE_MIN_FILTER,
                    glow::LINEAR as i32,
                );
            }
            gl.enable(glow::TEXTURE_2D);
            gl.enable(glow::DEPTH_TEST);
            gl.depth_func(glow::LEQUAL);
            gl.clear_color(1.0, 1.0, 1.0, 1.0);
            Ok(Self {
                gl,
                textures: std::array::from_fn(|index| textures[index]),
                tex_env: load(context, c"glTexEnvi"),
                color: load(context, c"glColor4fv"),
                load_matrix: load(context, c"glLoadMatrixf"),
            })
        }
    }

    fn draw(&self) {
        const TEXTURE_ENV: u32 = 0x2300;
        const TEXTURE_ENV_MODE: u32 = 0x2200;
        // SAFETY: the context is current, and the crate leaves its state as `new` set it.
        unsafe {
            self.gl.clear(glow::COLOR_BUFFER_BIT | glow::DEPTH_BUFFER_BIT);
            for draw in 0..DRAWS {
                self.gl.bind_texture(
                    glow::TEXTURE_2D,
                    Some(self.textures[draw % self.textures.len()]),
                );
                (self.tex_env)(TEXTURE_ENV, TEXTURE_ENV_MODE, MODES[draw % MODES.len()].1);
                (self.color)(color(draw).as_ref());
                (self.load_matrix)(place(draw).as_ref());
                self.gl.draw_elements(glow::TRIANGLES, 6, glow::UNSIGNED_SHORT, 0);
            }
            self.gl.finish();
        }
    }
}
