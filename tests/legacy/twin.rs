//! Makes each call twice: on the driver's own GL 1.x, and on the legacy front.

#![allow(clippy::too_many_arguments, reason = "these are GL's own signatures")]

use std::ffi::{CString, c_void};

use inkstage::backend::{Api, Backend, Device, Rect};
use inkstage::context::Context;
use inkstage::legacy::{Arrays, Legacy, gl};

use crate::rig::{context, device};

pub const SIDE: i32 = 64;

/// The driver's picture and the front's.
pub type Pictures = [Vec<[u8; 4]>; 2];

pub struct Twin {
    driver: Context,
    pub front: Legacy,
    /// Between `begin` and `end`, where `glGetError` is itself an error.
    inside: bool,
    /// Every call so far, to print with a failure.
    pub listing: String,
    /// The errors that both have reported.
    pub errors: Vec<u32>,
}

/// Calls the driver's function of this name.
macro_rules! driver {
    ($twin:ident, $name:expr $(, $argument:expr => $type:ty)* $(; $result:ty)?) => {{
        let address = $twin.driver.get_proc_address(&CString::new($name).unwrap());
        assert!(!address.is_null());
        type Function = unsafe extern "system" fn($($type),*) $(-> $result)?;
        // SAFETY: this is GL's signature, the context is current, and every pointer is to as many
        // values as GL reads or writes.
        unsafe { std::mem::transmute::<*const c_void, Function>(address)($($argument),*) }
    }};
}

/// Calls whose arguments are the front's. `=>` gives the driver's type where it is another.
macro_rules! calls {
    ($($name:ident $gl:literal ($($argument:ident: $type:ty $(=> $raw:ty)?),*);)*) => {
        impl Twin {
            $(pub fn $name(&mut self, $($argument: $type),*) {
                driver!(self, $gl $(, $argument.into() => calls!(@last $type $(, $raw)?))*);
                self.front.$name($($argument),*);
                self.log(stringify!($name), &($($argument,)*));
            })*
        }
    };
    (@last $type:ty) => { $type };
    (@last $type:ty, $raw:ty) => { $raw };
}

calls! {
    enable "glEnable" (capability: u32);
    disable "glDisable" (capability: u32);
    active_texture "glActiveTexture" (unit: u32);
    bind_texture "glBindTexture" (target: u32, name: u32);
    generate_mipmap "glGenerateMipmap" (target: u32);
    pixel_store "glPixelStorei" (name: u32, value: i32);
    color_material "glColorMaterial" (face: u32, mode: u32);
    shade_model "glShadeModel" (mode: u32);
    matrix_mode "glMatrixMode" (mode: u32);
    push_matrix "glPushMatrix" ();
    pop_matrix "glPopMatrix" ();
    load_identity "glLoadIdentity" ();
    translate "glTranslatef" (x: f32, y: f32, z: f32);
    rotate "glRotatef" (angle: f32, x: f32, y: f32, z: f32);
    scale "glScalef" (x: f32, y: f32, z: f32);
    frustum "glFrustum" (l: f32 => f64, r: f32 => f64, b: f32 => f64, t: f32 => f64, n: f32 => f64, f: f32 => f64);
    ortho "glOrtho" (l: f32 => f64, r: f32 => f64, b: f32 => f64, t: f32 => f64, n: f32 => f64, f: f32 => f64);
    viewport "glViewport" (x: i32, y: i32, width: i32, height: i32);
    scissor "glScissor" (x: i32, y: i32, width: i32, height: i32);
    depth_range "glDepthRange" (near: f32 => f64, far: f32 => f64);
    cull_face "glCullFace" (mode: u32);
    front_face "glFrontFace" (mode: u32);
    polygon_offset "glPolygonOffset" (factor: f32, units: f32);
    alpha_func "glAlphaFunc" (function: u32, reference: f32);
    depth_func "glDepthFunc" (function: u32);
    depth_mask "glDepthMask" (write: bool => u8);
    blend_func "glBlendFunc" (source: u32, destination: u32);
    color_mask "glColorMask" (r: bool => u8, g: bool => u8, b: bool => u8, a: bool => u8);
    clear_color "glClearColor" (r: f32, g: f32, b: f32, a: f32);
    clear_depth "glClearDepth" (depth: f32 => f64);
    clear "glClear" (mask: u32);
    hint "glHint" (target: u32, mode: u32);
    rect "glRectf" (x1: f32, y1: f32, x2: f32, y2: f32);
    push_attrib "glPushAttrib" (mask: u32);
    pop_attrib "glPopAttrib" ();
    point_size "glPointSize" (size: f32);
    line_width "glLineWidth" (width: f32);
    line_stipple "glLineStipple" (factor: i32, pattern: u16);
    polygon_mode "glPolygonMode" (face: u32, mode: u32);
    edge_flag "glEdgeFlag" (boundary: bool => u8);
    fog_coord "glFogCoordf" (distance: f32);
    stencil_func "glStencilFunc" (function: u32, reference: i32, mask: u32);
    stencil_op "glStencilOp" (fail: u32, depth_fail: u32, pass: u32);
    stencil_mask "glStencilMask" (mask: u32);
    clear_stencil "glClearStencil" (value: i32);
    logic_op "glLogicOp" (operation: u32);
    blend_equation "glBlendEquation" (mode: u32);
    blend_color "glBlendColor" (r: f32, g: f32, b: f32, a: f32);
    blend_func_separate "glBlendFuncSeparate" (a: u32, b: u32, c: u32, d: u32);
    new_list "glNewList" (name: u32, mode: u32);
    end_list "glEndList" ();
    call_list "glCallList" (name: u32);
    map_grid_1 "glMapGrid1f" (steps: i32, start: f32, end: f32);
    map_grid_2 "glMapGrid2f" (u: i32, u1: f32, u2: f32, v: i32, v1: f32, v2: f32);
    eval_mesh_1 "glEvalMesh1" (mode: u32, i1: i32, i2: i32);
    eval_mesh_2 "glEvalMesh2" (mode: u32, i1: i32, i2: i32, j1: i32, j2: i32);
    bind_buffer "glBindBuffer" (target: u32, name: u32);
    enable_client_state "glEnableClientState" (array: u32);
    vertex_pointer "glVertexPointer" (size: i32, kind: u32, stride: i32, offset: usize);
    color_pointer "glColorPointer" (size: i32, kind: u32, stride: i32, offset: usize);
    interleaved_arrays "glInterleavedArrays" (format: u32, stride: i32, offset: usize);
}

/// Calls that end in an array of floats, or of whatever the driver takes them as.
macro_rules! vectors {
    ($($name:ident $gl:literal ($($argument:ident),*) $count:literal $raw:ty;)*) => {
        impl Twin {
            $(pub fn $name(&mut self, $($argument: u32,)* values: [f32; $count]) {
                let raw = values.map(<$raw>::from);
                driver!(self, $gl $(, $argument => u32)*, raw.as_ptr() => *const $raw);
                self.front.$name($($argument,)* values);
                self.log(stringify!($name), &($($argument,)* values));
            })*
        }
    };
}

vectors! {
    vertex "glVertex3fv" () 3 f32;
    normal "glNormal3fv" () 3 f32;
    color "glColor4fv" () 4 f32;
    secondary_color "glSecondaryColor3fv" () 3 f32;
    tex_coord "glTexCoord2fv" () 2 f32;
    multi_tex_coord "glMultiTexCoord4fv" (unit) 4 f32;
    clip_plane "glClipPlane" (plane) 4 f64;
}

/// An enum, a number or four numbers.
pub trait Value: Copy + Into<inkstage::legacy::Param> + std::fmt::Debug {
    fn floats(self) -> [f32; 4];
}

impl Value for u32 {
    fn floats(self) -> [f32; 4] {
        [self as f32; 4]
    }
}

impl Value for f32 {
    fn floats(self) -> [f32; 4] {
        [self; 4]
    }
}

impl Value for [f32; 4] {
    fn floats(self) -> [f32; 4] {
        self
    }
}

macro_rules! parameters {
    ($($name:ident $gl:literal ($($argument:ident),*);)*) => {
        impl Twin {
            $(pub fn $name(&mut self, $($argument: u32,)* value: impl Value) {
                let raw = value.floats();
                driver!(self, $gl $(, $argument => u32)*, raw.as_ptr() => *const f32);
                self.front.$name($($argument,)* value);
                self.log(stringify!($name), &($($argument,)* value));
            })*
        }
    };
}

parameters! {
    light "glLightfv" (light, name);
    light_model "glLightModelfv" (name);
    material "glMaterialfv" (face, name);
    fog "glFogfv" (name);
    point_parameter "glPointParameterfv" (name);
    tex_env "glTexEnvfv" (target, name);
    tex_gen "glTexGenfv" (coordinate, name);
    tex_parameter "glTexParameterfv" (target, name);
}

/// Queries, which assert that both give the same answer.
macro_rules! queries {
    ($($name:ident $gl:literal ($($argument:ident),*);)*) => {
        impl Twin {
            $(pub fn $name(&mut self, $($argument: u32),*) {
                let mut expected = [0.0; 16];
                driver!(self, $gl $(, $argument => u32)*, expected.as_mut_ptr() => *mut f32);
                let found = self.front.$name($($argument),*);
                self.log(stringify!($name), &($($argument,)*));
                self.agree(found, expected);
            })*
        }
    };
}

queries! {
    get_float "glGetFloatv" (name);
    get_light "glGetLightfv" (light, name);
    get_material "glGetMaterialfv" (face, name);
    get_tex_env "glGetTexEnvfv" (target, name);
    get_tex_gen "glGetTexGenfv" (coordinate, name);
}

impl Twin {
    pub fn new() -> Self {
        let (driver, front) = (context(Api::Compatibility, SIDE as u32), Legacy::new(64, 64));
        let mut twin =
            Self { driver, front, inside: false, listing: String::new(), errors: vec![] };
        twin.clear(gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT);
        twin
    }

    fn log(&mut self, name: &str, arguments: &dyn std::fmt::Debug) {
        self.listing += &format!("{name}{arguments:x?}\n");
        if !self.inside {
            // A texture that the front lets go of makes its own context current.
            self.driver.make_current().unwrap();
            let (expected, found) = (driver!(self, "glGetError"; u32), self.front.check());
            let code = found.err().map_or(gl::NO_ERROR, |refusal| refusal.code());
            assert!(code == expected, "{}{found:?}, but the driver has {expected:x}", self.listing);
            self.errors.extend(found.err().map(|refusal| refusal.code()));
        }
    }

    /// Products of matrices differ by their rounding, which goes with their largest entry.
    fn agree(&self, found: [f32; 16], expected: [f32; 16]) {
        let whole = expected.iter().all(|value| value.fract() == 0.0) && expected[4..] == [0.0; 12];
        let largest = expected.iter().fold(1.0, |most: f32, value| most.max(value.abs()));
        let allowed = (largest * 1e-4).min(if whole { 0.01 } else { f32::MAX });
        let near = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= allowed);
        assert!(near, "{}{found:?}, but the driver has {expected:?}", self.listing);
    }

    pub fn get_tex_parameter(&mut self, target: u32, name: u32) {
        let mut expected = 0;
        driver!(self, "glGetTexParameteriv", target => u32, name => u32, &mut expected => *mut u32);
        let found = self.front.get_tex_parameter(target, name);
        self.log("get_tex_parameter", &(target, name));
        assert_eq!(found, expected, "{}", self.listing);
    }

    pub fn get_clip_plane(&mut self, plane: u32) {
        let mut expected = [0.0; 16];
        driver!(self, "glGetClipPlane", plane => u32, expected.as_mut_ptr() => *mut f64);
        let mut found = [0.0; 16];
        found[..4].copy_from_slice(&self.front.get_clip_plane(plane));
        self.log("get_clip_plane", &plane);
        self.agree(found, expected.map(|value| value as f32));
    }

    pub fn begin(&mut self, mode: u32) {
        driver!(self, "glBegin", mode => u32);
        self.front.begin(mode);
        self.inside |= mode <= gl::POLYGON;
        self.log("begin", &mode);
    }

    pub fn end(&mut self) {
        driver!(self, "glEnd");
        self.front.end();
        self.inside = false;
        self.log("end", &());
    }

    pub fn polygon_stipple(&mut self, rows: &[u8]) {
        driver!(self, "glPolygonStipple", rows[..128].as_ptr() => *const u8);
        self.front.polygon_stipple(rows);
        self.log("polygon_stipple", &());
    }

    pub fn buffer_data(&mut self, target: u32, bytes: &[u8]) {
        let size = bytes.len() as isize;
        driver!(self, "glBufferData", target => u32, size => isize, bytes.as_ptr() => *const u8, gl::STATIC_DRAW => u32);
        self.front.buffer_data(target, size, Some(bytes), gl::STATIC_DRAW);
        self.log("buffer_data", &target);
    }

    /// `glDrawArrays`, with every array in a buffer.
    pub fn draw_buffers(&mut self, mode: u32, first: i32, count: i32) {
        driver!(self, "glDrawArrays", mode => u32, first => i32, count => i32);
        self.front.draw_client_arrays(mode, first, count, &[][..]);
        self.log("draw_arrays", &(mode, first, count));
    }

    /// A map of `order` points of `size` values, along one parameter or along each of two.
    pub fn map(&mut self, target: u32, size: i32, order: i32, points: &[f32]) {
        if target < gl::MAP2_COLOR_4 {
            driver!(self, "glMap1f", target => u32, 0.0 => f32, 2.0 => f32, size => i32, order => i32, points.as_ptr() => *const f32);
            self.front.map_1(target, ([0.0, 2.0], size, order), points);
        } else {
            driver!(self, "glMap2f", target => u32, 0.0 => f32, 2.0 => f32, size => i32, order => i32,
                0.0 => f32, 1.0 => f32, size * order => i32, order => i32, points.as_ptr() => *const f32);
            self.front.map_2(
                target,
                ([0.0, 2.0], size, order),
                ([0.0, 1.0], size * order, order),
                points,
            );
        }
        self.log("map", &(target, size, order));
    }

    /// The driver's own answer to `glGetDoublev`, if it has one.
    pub fn driver_answer(&mut self, name: u32) -> Option<Vec<f64>> {
        const UNTOUCHED: f64 = -123.25;
        let mut values = [UNTOUCHED; 256];
        driver!(self, "glGetDoublev", name => u32, values.as_mut_ptr() => *mut f64);
        let is_known = driver!(self, "glGetError"; u32) == gl::NO_ERROR;
        is_known.then(|| values.into_iter().take_while(|&value| value != UNTOUCHED).collect())
    }

    pub fn delete_texture(&mut self, name: u32) {
        driver!(self, "glDeleteTextures", 1 => i32, &name => *const u32);
        self.front.delete_textures(&[name]);
        self.log("delete_texture", &name);
    }

    /// `tex_image_1d` or `tex_image_2d`, as the target asks.
    pub fn tex_image(
        &mut self,
        target: u32,
        level: i32,
        internal: u32,
        [w, h]: [i32; 2],
        format: u32,
        kind: u32,
        bytes: &[u8],
    ) {
        if target == gl::TEXTURE_1D {
            driver!(self, "glTexImage1D", target => u32, level => i32, internal => u32, w => i32,
                0 => i32, format => u32, kind => u32, bytes.as_ptr() => *const u8);
            self.front.tex_image_1d(target, level, internal, w, 0, format, kind, Some(bytes));
        } else {
            driver!(self, "glTexImage2D", target => u32, level => i32, internal => u32, w => i32,
                h => i32, 0 => i32, format => u32, kind => u32, bytes.as_ptr() => *const u8);
            self.front.tex_image_2d(target, level, internal, w, h, 0, format, kind, Some(bytes));
        }
        self.log("tex_image", &(target, level, internal, w, h, format, kind));
    }

    pub fn tex_sub_image(&mut self, [x, y, w, h]: [i32; 4], format: u32, bytes: &[u8]) {
        let (target, kind) = (gl::TEXTURE_2D, gl::UNSIGNED_BYTE);
        driver!(self, "glTexSubImage2D", target => u32, 0 => i32, x => i32, y => i32, w => i32,
            h => i32, format => u32, kind => u32, bytes.as_ptr() => *const u8);
        self.front.tex_sub_image_2d(target, 0, x, y, w, h, format, kind, bytes);
        self.log("tex_sub_image", &(x, y, w, h, format));
    }

    /// Draws `indices`, or else every vertex but the first. The points serve as positions, as
    /// normals and as the active unit's coordinates.
    pub fn draw(&mut self, mode: u32, points: &[[f32; 3]], colors: &[[u8; 4]], indices: &[u16]) {
        const ARRAYS: [u32; 4] = [0x8074, 0x8075, 0x8076, 0x8078];
        const FLOAT: u32 = inkstage::glow::FLOAT;
        let ([unit], at) = (self.front.get_integer(gl::ACTIVE_TEXTURE), points.as_ptr().cast());
        let (unit, rgba) = (unit as u32, colors.as_ptr().cast());
        driver!(self, "glClientActiveTexture", unit => u32);
        driver!(self, "glVertexPointer", 3 => i32, FLOAT => u32, 0 => i32, at => *const f32);
        driver!(self, "glNormalPointer", FLOAT => u32, 0 => i32, at => *const f32);
        driver!(self, "glTexCoordPointer", 3 => i32, FLOAT => u32, 0 => i32, at => *const f32);
        driver!(self, "glColorPointer", 4 => i32, gl::UNSIGNED_BYTE => u32, 0 => i32, rgba => *const u8);
        ARRAYS.into_iter().for_each(|array| driver!(self, "glEnableClientState", array => u32));
        let arrays = Arrays::new(points).normals(points).colors(colors).tex_coords(unit, points);
        if indices.is_empty() {
            driver!(self, "glDrawArrays", mode => u32, 1 => i32, points.len() as i32 - 1 => i32);
            self.front.draw_arrays(mode, 1, points.len() - 1, &arrays);
        } else {
            driver!(self, "glDrawElements", mode => u32, indices.len() as i32 => i32,
                inkstage::glow::UNSIGNED_SHORT => u32, indices.as_ptr() => *const u16);
            self.front.draw_elements(mode, indices, &arrays);
        }
        ARRAYS.into_iter().for_each(|array| driver!(self, "glDisableClientState", array => u32));
        self.log("draw", &(mode, points, indices));
    }

    /// The driver's picture and the front's, which is drawn now.
    pub fn pictures(&mut self, device: &mut Device) -> Pictures {
        let mut expected = vec![[0; 4]; (SIDE * SIDE) as usize];
        driver!(self, "glReadPixels", 0 => i32, 0 => i32, SIDE => i32, SIDE => i32, gl::RGBA => u32,
            gl::UNSIGNED_BYTE => u32, expected.as_mut_ptr() => *mut [u8; 4]);
        self.front.flush(device).unwrap_or_else(|error| panic!("{}{error}", self.listing));
        let found = device.frame().read(Rect::sized(SIDE as u32, SIDE as u32)).unwrap();
        device.check().unwrap();
        self.driver.make_current().unwrap();
        [expected, found.as_chunks().0.to_vec()]
    }
}

/// The pixels that differ by more than 2/255, the rounding of a draw and of a blend.
pub fn differences([expected, found]: &Pictures) -> impl Iterator<Item = usize> {
    (0..expected.len()).filter(|&at| (0..4).any(|c| expected[at][c].abs_diff(found[at][c]) > 2))
}

/// Where two sums round apart, a pixel on an edge or at a test's threshold can go either way.
pub const STRAY_PIXELS: usize = 4;

/// Asserts that a listing draws something, and the same on the driver as through the front in a
/// core and an ES context. Returns the pixel in the middle.
pub fn same_picture(listing: impl Fn(&mut Twin)) -> [u8; 4] {
    if crate::rig::HAS_ES {
        same_picture_on((Api::Es, Backend::Glsl), &listing);
    }
    same_picture_on((Api::Core, Backend::Glsl), &listing)
}

/// The same on one route.
pub fn same_picture_on(route: (Api, Backend), listing: &dyn Fn(&mut Twin)) -> [u8; 4] {
    let mut device = device(route, SIDE as u32);
    let mut twin = Twin::new();
    listing(&mut twin);
    assert_eq!(twin.errors, [0; 0], "{}", twin.listing);
    let pictures = twin.pictures(&mut device);
    assert!(pictures[0].iter().any(|&pixel| pixel != [0; 4]), "nothing was drawn");
    let wrong = Vec::from_iter(
        differences(&pictures)
            .map(|at| (at % SIDE as usize, at / SIDE as usize, pictures[0][at], pictures[1][at])),
    );
    assert!(wrong.len() <= STRAY_PIXELS, "{} pixels differ on {route:?}: {wrong:?}", wrong.len());
    pictures[1][(SIDE * SIDE / 2 + SIDE / 2) as usize]
}
