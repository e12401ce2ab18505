//! The state that every kind of context has, mirrored so that repeated calls are skipped.
//!
//! A frame starts by reading it from the driver. Setting it all back to that reading is how the
//! host gets its state back.

use glow::HasContext;

use super::gl::{Binding, Gl, Name, Named, UNKNOWN, changed, fixed};
use super::output::OutputState;
use super::overrides::Overrides;
use super::{Api, Caps, Clear, Feature, Output};
use crate::pipeline::{MAX_CLIP_PLANES, MAX_UNITS, Raster, Target};

/// Each target and the query of its binding, in the order of [`Target`].
pub(super) const TARGETS: [(Target, u32); 4] = [
    (Target::D1, glow::TEXTURE_BINDING_1D),
    (Target::D2, glow::TEXTURE_BINDING_2D),
    (Target::Cube, glow::TEXTURE_BINDING_CUBE_MAP),
    (Target::D3, glow::TEXTURE_BINDING_3D),
];

/// The capabilities that a draw sets.
#[derive(Clone, Copy)]
enum Switch {
    Cull,
    DepthTest,
    Blend,
    PolygonOffset,
    Scissor,
    Dither,
    Stencil,
}

/// Those, in order, and then the ones that would change a draw's meaning if left on.
fn switches(caps: &Caps) -> impl Iterator<Item = u32> + use<> {
    let set = [
        glow::CULL_FACE,
        glow::DEPTH_TEST,
        glow::BLEND,
        glow::POLYGON_OFFSET_FILL,
        glow::SCISSOR_TEST,
        glow::DITHER,
        glow::STENCIL_TEST,
    ];
    let cleared = [
        (glow::COLOR_LOGIC_OP, caps.api() != Api::Es),
        (glow::PROGRAM_POINT_SIZE, caps.since((2, 0), None)),
        (glow::RASTERIZER_DISCARD, caps.since((3, 0), Some((3, 0)))),
        (glow::FRAMEBUFFER_SRGB, caps.since((3, 0), None)),
        (glow::PRIMITIVE_RESTART, caps.since((3, 1), None)),
    ];
    // GL 3.0 has eight clip planes. Those that a pipeline can have are the combiners' to set.
    let first = if caps.api() == Api::Core { 0 } else { MAX_CLIP_PLANES as u32 };
    let distances = first..if caps.since((3, 0), None) { 8 } else { 0 };
    let cleared = cleared.into_iter().filter_map(|(name, exists)| exists.then_some(name));
    set.into_iter().chain(cleared).chain(distances.map(|i| fixed::CLIP_PLANE0 + i))
}

#[derive(Clone, Default)]
pub(super) struct State {
    /// One bit for each of [`switches`].
    switches: u32,
    cull_face: u32,
    front_face: u32,
    depth_func: u32,
    depth_mask: bool,
    polygon_offset: [f32; 2],
    /// Source and destination for RGB, then for alpha.
    blend_func: [u32; 4],
    blend_equation: [u32; 2],
    color_mask: [bool; 4],
    clear_color: [f32; 4],
    clear_depth: f32,
    viewport: [i32; 4],
    scissor: [i32; 4],
    program: Name,
    vertex_array: Name,
    array_buffer: Name,
    /// Of the bound vertex array.
    element_buffer: Name,
    /// For drawing, then for reading.
    framebuffers: [Name; 2],
    unit: u32,
    textures: [[Name; TARGETS.len()]; MAX_UNITS],
    samplers: [Name; MAX_UNITS],
    deletions: u64,
    pub(super) overrides: Overrides,
    pub(super) output: OutputState,
    /// Counts what may have changed the stencil buffer.
    pub(super) stencil_writes: u64,
}

/// How many units can have a texture bound.
fn bindable_units(caps: &Caps) -> usize {
    match caps.glsl() {
        Some(_) if caps.has(Feature::Multitexture) => MAX_UNITS,
        _ => caps.units(),
    }
}

fn targets(caps: &Caps) -> impl Iterator<Item = (Target, u32)> + use<> {
    let exists =
        [caps.api() != Api::Es, true, caps.has(Feature::CubeMap), caps.has(Feature::Texture3d)];
    TARGETS.into_iter().filter(move |(target, _)| exists[*target as usize])
}

fn separate_blending(caps: &Caps) -> bool {
    caps.since((1, 4), Some((2, 0)))
}

fn separate_framebuffers(caps: &Caps) -> bool {
    caps.api() != Api::Es || caps.since((3, 0), Some((3, 0)))
}

impl State {
    pub(super) fn read(gl: &Gl) -> Self {
        let caps = &gl.caps;
        let bound_if = |exists: bool, query: u32| if exists { gl.bound(query) } else { 0 };
        // SAFETY: values alone.
        let on = |name: u32| unsafe { gl.glow.is_enabled(name) };
        let blend_func = if separate_blending(caps) {
            [glow::BLEND_SRC_RGB, glow::BLEND_DST_RGB, glow::BLEND_SRC_ALPHA, glow::BLEND_DST_ALPHA]
        } else {
            [glow::BLEND_SRC, glow::BLEND_DST, glow::BLEND_SRC, glow::BLEND_DST]
        };
        let blend_equation = if caps.since((2, 0), Some((2, 0))) {
            [glow::BLEND_EQUATION_RGB, glow::BLEND_EQUATION_ALPHA].map(|name| gl.value(name))
        } else {
            [if separate_blending(caps) { gl.value(glow::BLEND_EQUATION) } else { glow::FUNC_ADD };
                2]
        };
        let framebuffers = [
            glow::DRAW_FRAMEBUFFER_BINDING,
            if separate_framebuffers(caps) {
                glow::READ_FRAMEBUFFER_BINDING
            } else {
                glow::FRAMEBUFFER_BINDING
            },
        ];
        let mut state = Self {
            switches: switches(caps)
                .enumerate()
                .map(|(bit, name)| u32::from(on(name)) << bit)
                .sum(),
            cull_face: gl.value(glow::CULL_FACE_MODE),
            front_face: gl.value(glow::FRONT_FACE),
            depth_func: gl.value(glow::DEPTH_FUNC),
            depth_mask: gl.flag(glow::DEPTH_WRITEMASK),
            polygon_offset: [glow::POLYGON_OFFSET_FACTOR, glow::POLYGON_OFFSET_UNITS]
                .map(|name| gl.floats::<1>(name)[0]),
            blend_func: blend_func.map(|name| gl.value(name)),
            blend_equation,
            // SAFETY: the mask has four values.
            color_mask: unsafe { gl.glow.get_parameter_bool_array(glow::COLOR_WRITEMASK) },
            clear_color: gl.floats(glow::COLOR_CLEAR_VALUE),
            clear_depth: gl.floats::<1>(glow::DEPTH_CLEAR_VALUE)[0],
            viewport: gl.integers(glow::VIEWPORT),
            scissor: gl.integers(glow::SCISSOR_BOX),
            program: bound_if(
                caps.glsl().is_some() || caps.since((2, 0), None),
                glow::CURRENT_PROGRAM,
            ),
            vertex_array: bound_if(caps.has(Feature::VertexArrays), glow::VERTEX_ARRAY_BINDING),
            array_buffer: bound_if(caps.has(Feature::Buffers), glow::ARRAY_BUFFER_BINDING),
            // A vertex array object keeps its own, and a core context cannot be asked with none bound.
            element_buffer: match caps.has(Feature::VertexArrays) {
                true => UNKNOWN,
                false => bound_if(caps.has(Feature::Buffers), glow::ELEMENT_ARRAY_BUFFER_BINDING),
            },
            framebuffers: framebuffers.map(|name| bound_if(caps.has(Feature::Framebuffers), name)),
            // A lost context answers 0.
            unit: match caps.has(Feature::Multitexture) {
                true => gl.value(glow::ACTIVE_TEXTURE).saturating_sub(glow::TEXTURE0),
                false => 0,
            },
            deletions: gl.deletions.get(),
            ..Self::default()
        };
        let active = state.unit;
        for unit in 0..bindable_units(caps) {
            state.select_unit(gl, unit);
            for (target, binding) in targets(caps) {
                state.textures[unit][target as usize] = gl.bound(binding);
            }
            state.samplers[unit] = bound_if(caps.has(Feature::Samplers), glow::SAMPLER_BINDING);
        }
        state.select_unit(gl, active as usize);
        state
    }

    /// Turns off what no draw of ours wants. Dithering and the scissor and stencil tests stay the host's.
    pub(super) fn clear_extras(&mut self, gl: &Gl) {
        self.set_switches(gl, self.switches & ((2 << Switch::Stencil as u32) - 1));
        self.set_blend_equation(gl, [glow::FUNC_ADD; 2]);
        (0..MAX_UNITS).for_each(|unit| self.bind_sampler(gl, unit, 0));
    }

    /// Sets everything to what `host` holds.
    pub(super) fn restore(&mut self, gl: &Gl, host: &Self) {
        self.overrides.set(gl, &Raster::default());
        self.output.set(gl, Output::default(), false);
        self.set_stencil_clear(gl, None);
        self.set_switches(gl, host.switches);
        self.set_faces(gl, host.cull_face, host.front_face);
        self.set_depth(gl, host.depth_func, host.depth_mask);
        self.set_polygon_offset(gl, host.polygon_offset);
        self.set_blend_func(gl, host.blend_func);
        self.set_blend_equation(gl, host.blend_equation);
        self.set_color_mask(gl, host.color_mask);
        self.set_clear_values(gl, host.clear_color, host.clear_depth);
        self.set_viewport(gl, host.viewport);
        self.set_scissor_box(gl, host.scissor);
        self.use_program(gl, host.program);
        self.bind_framebuffers(gl, host.framebuffers);
        self.bind_array_buffer(gl, host.array_buffer);
        if gl.caps.has(Feature::VertexArrays) {
            self.bind_vertex_array(gl, host.vertex_array);
        } else {
            self.bind_element_buffer(gl, host.element_buffer);
        }
        for unit in 0..bindable_units(&gl.caps) {
            for (target, _) in targets(&gl.caps) {
                self.bind_texture(gl, unit, target, host.textures[unit][target as usize]);
            }
            self.bind_sampler(gl, unit, host.samplers[unit]);
        }
        self.select_unit(gl, host.unit as usize);
    }

    /// Forgets the bindings if an object was deleted. A bound canvas is borrowed, and cannot be.
    pub(super) fn notice_deletions(&mut self, gl: &Gl) {
        if changed(&mut self.deletions, gl.deletions.get()) {
            self.textures = [[UNKNOWN; TARGETS.len()]; MAX_UNITS];
            if gl.caps.has(Feature::Buffers) {
                (self.array_buffer, self.element_buffer) = (UNKNOWN, UNKNOWN);
            }
        }
    }

    pub(super) fn set_raster(&mut self, gl: &Gl, raster: &Raster) {
        self.switch(gl, Switch::Cull, raster.cull.is_some());
        self.switch(gl, Switch::DepthTest, raster.depth.is_some());
        self.switch(gl, Switch::Blend, raster.blend.is_some());
        self.switch(gl, Switch::PolygonOffset, raster.polygon_offset.is_some());
        self.set_faces(
            gl,
            raster.cull.map_or(self.cull_face, |face| face.gl()),
            raster.front_face.gl(),
        );
        if let Some(depth) = raster.depth {
            self.set_depth(gl, depth.compare.gl(), depth.write);
        }
        if let Some(offset) = raster.polygon_offset {
            self.set_polygon_offset(gl, [offset.factor, offset.units]);
        }
        if let Some(blend) = raster.blend {
            self.set_blend_func(gl, blend.factors().map(|factor| factor.gl()));
            self.set_blend_equation(gl, [blend.equation.gl(); 2]);
        }
        self.overrides.set(gl, raster);
        self.stencil_writes += u64::from(raster.stencil.is_some());
        let [red, green, blue] = raster.write_rgb;
        self.set_color_mask(
            gl,
            [red, green, blue, raster.write_alpha].map(|on| on && self.output.writes_color()),
        );
    }

    /// Clears within the scissor box.
    pub(super) fn clear(&mut self, gl: &Gl, clear: &Clear) {
        let mut buffers = 0;
        if let Some((color, mask)) = clear.color.filter(|_| self.output.writes_color()) {
            self.set_clear_color(gl, color.to_array());
            self.set_color_mask(gl, mask);
            buffers |= glow::COLOR_BUFFER_BIT;
        }
        if let Some(depth) = clear.depth {
            self.set_clear_depth(gl, depth);
            self.set_depth_mask(gl, true);
            buffers |= glow::DEPTH_BUFFER_BIT;
        }
        if let Some((value, mask)) = clear.stencil {
            self.set_stencil_clear(gl, Some(value));
            self.overrides.set_stencil_mask(gl, Some(mask));
            self.stencil_writes += 1;
            buffers |= glow::STENCIL_BUFFER_BIT;
        }
        // SAFETY: values alone.
        unsafe { gl.glow.clear(buffers) }
    }

    fn set_stencil_clear(&mut self, gl: &Gl, value: Option<i32>) {
        let read = || gl.value(glow::STENCIL_CLEAR_VALUE) as i32;
        // SAFETY: values alone.
        self.output.clear_stencil.set(value, read, |it| unsafe { gl.glow.clear_stencil(it) });
    }

    pub(super) fn viewport(&self) -> [i32; 4] {
        self.viewport
    }

    pub(super) fn scissor(&self) -> Option<[i32; 4]> {
        (self.switches & 1 << Switch::Scissor as u32 != 0).then_some(self.scissor)
    }

    pub(super) fn framebuffers(&self) -> [Name; 2] {
        self.framebuffers
    }

    pub(super) fn set_scissor(&mut self, gl: &Gl, scissor: Option<[i32; 4]>) {
        self.switch(gl, Switch::Scissor, scissor.is_some());
        self.set_scissor_box(gl, scissor.unwrap_or(self.scissor));
    }

    /// Switches dithering, and says whether it was on.
    pub(super) fn set_dithering(&mut self, gl: &Gl, on: bool) -> bool {
        let was_on = self.switches & 1 << Switch::Dither as u32 != 0;
        self.switch(gl, Switch::Dither, on);
        was_on
    }

    fn switch(&mut self, gl: &Gl, switch: Switch, on: bool) {
        let bit = switch as u32;
        self.set_switches(gl, self.switches & !(1 << bit) | u32::from(on) << bit);
    }

    fn set_switches(&mut self, gl: &Gl, wanted: u32) {
        let differing = std::mem::replace(&mut self.switches, wanted) ^ wanted;
        if differing != 0 {
            let set = switches(&gl.caps).enumerate().filter(|(bit, _)| differing >> bit & 1 != 0);
            set.for_each(|(bit, name)| gl.switch(name, wanted >> bit & 1 != 0));
        }
    }

    pub(super) fn select_unit(&mut self, gl: &Gl, unit: usize) {
        if gl.caps.has(Feature::Multitexture) && changed(&mut self.unit, unit as u32) {
            gl.active_texture(unit as u32);
        }
    }

    pub(super) fn bind_texture(&mut self, gl: &Gl, unit: usize, target: Target, name: Name) {
        if changed(&mut self.textures[unit][target as usize], name) {
            self.select_unit(gl, unit);
            gl.bind(Binding::Texture(target.gl()), name);
        }
    }

    pub(super) fn bind_vertex_array(&mut self, gl: &Gl, name: Name) {
        if changed(&mut self.vertex_array, name) {
            self.element_buffer = UNKNOWN;
            gl.bind(Binding::VertexArray, name);
        }
    }

    fn bind_sampler(&mut self, gl: &Gl, unit: usize, name: Name) {
        if changed(&mut self.samplers[unit], name) {
            gl.bind(Binding::Sampler(unit as u32), name);
        }
    }

    pub(super) fn use_program(&mut self, gl: &Gl, name: Name) {
        if changed(&mut self.program, name) {
            gl.bind(Binding::Program, name);
        }
    }

    pub(super) fn bind_array_buffer(&mut self, gl: &Gl, name: Name) {
        if changed(&mut self.array_buffer, name) {
            gl.bind(Binding::Buffer(glow::ARRAY_BUFFER), name);
        }
    }

    pub(super) fn bind_element_buffer(&mut self, gl: &Gl, name: Name) {
        if changed(&mut self.element_buffer, name) {
            gl.bind(Binding::Buffer(glow::ELEMENT_ARRAY_BUFFER), name);
        }
    }

    pub(super) fn bind_framebuffers(&mut self, gl: &Gl, names @ [draw, read]: [Name; 2]) {
        if changed(&mut self.framebuffers, names) {
            gl.bind(Binding::Framebuffer(glow::FRAMEBUFFER), draw);
            if read != draw {
                gl.bind(Binding::Framebuffer(glow::READ_FRAMEBUFFER), read);
            }
        }
    }

    fn set_faces(&mut self, gl: &Gl, cull: u32, front: u32) {
        self.set_cull_face(gl, cull);
        self.set_front_face(gl, front);
    }

    fn set_depth(&mut self, gl: &Gl, compare: u32, write: bool) {
        self.set_depth_func(gl, compare);
        self.set_depth_mask(gl, write);
    }

    fn set_clear_values(&mut self, gl: &Gl, color: [f32; 4], depth: f32) {
        self.set_clear_color(gl, color);
        self.set_clear_depth(gl, depth);
    }
}

/// Setters that make their call only when the mirrored field changes.
macro_rules! setters {
    ($($visibility:vis $name:ident($field:ident: $type:ty) |$gl:ident, $value:pat_param| $call:expr;)*) => {
        impl State {
            $($visibility fn $name(&mut self, $gl: &Gl, $field: $type) {
                if changed(&mut self.$field, $field) {
                    let $value = $field;
                    // SAFETY: values alone.
                    unsafe { $call }
                }
            })*
        }
    };
}

setters! {
    set_cull_face(cull_face: u32) |gl, face| gl.glow.cull_face(face);
    set_front_face(front_face: u32) |gl, winding| gl.glow.front_face(winding);
    set_depth_func(depth_func: u32) |gl, compare| gl.glow.depth_func(compare);
    set_depth_mask(depth_mask: bool) |gl, write| gl.glow.depth_mask(write);
    set_polygon_offset(polygon_offset: [f32; 2]) |gl, [factor, units]| gl.glow.polygon_offset(factor, units);
    set_color_mask(color_mask: [bool; 4]) |gl, [r, g, b, a]| gl.glow.color_mask(r, g, b, a);
    set_clear_color(clear_color: [f32; 4]) |gl, [r, g, b, a]| gl.glow.clear_color(r, g, b, a);
    set_clear_depth(clear_depth: f32) |gl, depth| gl.glow.clear_depth(depth.into());
    set_scissor_box(scissor: [i32; 4]) |gl, [x, y, w, h]| gl.glow.scissor(x, y, w, h);
    pub(super) set_viewport(viewport: [i32; 4]) |gl, [x, y, w, h]| gl.glow.viewport(x, y, w, h);
    set_blend_func(blend_func: [u32; 4]) |gl, [source, destination, source_alpha, destination_alpha]| {
        if (source, destination) == (source_alpha, destination_alpha) {
            gl.glow.blend_func(source, destination)
        } else {
            gl.glow.blend_func_separate(source, destination, source_alpha, destination_alpha)
        }
    };
    set_blend_equation(blend_equation: [u32; 2]) |gl, [rgb, alpha]| {
        if rgb == alpha { gl.glow.blend_equation(rgb) } else { gl.glow.blend_equation_separate(rgb, alpha) }
    };
}
