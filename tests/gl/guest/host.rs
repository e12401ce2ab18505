//! A host program that leaves every kind of state in a mess, and then looks at all of it.

use std::collections::BTreeMap;
use std::ffi::{CString, c_void};

use inkstage::backend::Api;
use inkstage::context::Context;
use inkstage::glam::{Mat4, Vec3};
use inkstage::glow::{self, HasContext};

use crate::calls::registry::{self, value};

/// Calls a GL function by name. Each argument must have the very type that the function takes.
macro_rules! gl {
    (@type $arg:expr) => { _ };
    ($host:expr, $($name:ident($($arg:expr),*));+) => {{$(
        let address = address_of(&$host.context, stringify!($name));
        assert!(!address.is_null(), "the driver has no {}", stringify!($name));
        // SAFETY: the context is current, and the arguments are as gl.h has them.
        unsafe {
            let call: unsafe extern "system" fn($(gl!(@type $arg)),*) = std::mem::transmute(address);
            call($($arg),*);
        }
    )+}};
}

/// On Windows, an old driver has a function of an extension only by the extension's name.
fn address_of(context: &Context, name: &str) -> *const c_void {
    let with = |suffix| context.get_proc_address(&CString::new([name, suffix].concat()).unwrap());
    ["", "ARB", "EXT"].into_iter().map(with).find(|it| !it.is_null()).unwrap_or(std::ptr::null())
}

fn e(name: &str) -> u32 {
    value(&format!("GL_{name}"))
}

/// For colours, planes and vertex arrays.
static ODD: [f32; 16] =
    [0.3, 0.1, 0.7, 0.4, 0.2, 0.9, 0.5, 0.6, 0.8, 0.1, 0.3, 0.2, 0.7, 0.4, 0.6, 0.5];

pub struct Host {
    pub context: Context,
    pub glow: glow::Context,
    api: Api,
}

/// The first 16 words of every query that the driver answers.
pub type Snapshot = BTreeMap<String, [u32; 16]>;

impl Host {
    pub fn new(context: Context, api: Api) -> Self {
        // SAFETY: the loader is that of the current context.
        let glow =
            unsafe { glow::Context::from_loader_function(|name| address_of(&context, name)) };
        Self { context, glow, api }
    }

    fn since(&self, desktop: (u32, u32), es: (u32, u32)) -> bool {
        let version = self.glow.version();
        (version.major, version.minor) >= if self.api == Api::Es { es } else { desktop }
    }

    fn desktop(&self, version: (u32, u32)) -> bool {
        self.since(version, (9, 9))
    }

    fn has_buffers(&self) -> bool {
        self.since((1, 5), (2, 0))
            || self.glow.supported_extensions().contains("GL_ARB_vertex_buffer_object")
    }

    fn units(&self) -> u32 {
        if self.since((1, 3), (2, 0)) { 8 } else { 1 }
    }

    fn select(&self, unit: u32) {
        if self.units() > 1 {
            gl!(self, glActiveTexture(e("TEXTURE0") + unit));
        }
        if self.units() > 1 && self.api == Api::Compatibility {
            gl!(self, glClientActiveTexture(e("TEXTURE0") + unit));
        }
    }

    fn enable(&self, exists: bool, names: &str) {
        names.split(' ').filter(|_| exists).for_each(|name| gl!(self, glEnable(e(name))));
    }

    pub fn error(&self) -> u32 {
        // SAFETY: values alone.
        unsafe { self.glow.get_error() }
    }

    /// Sets all the state that a frame must overrule, and some that it must leave alone.
    pub fn make_a_mess(&self) {
        self.mess_with_arrays();
        (0..self.units()).for_each(|unit| self.mess_with_unit(unit));
        self.select(self.units() / 2);
        self.mess_with_the_raster();
        self.mess_with_pixels();
        if self.api == Api::Compatibility {
            self.mess_with_fixed_function();
        }
        if self.since((2, 0), (2, 0)) {
            self.use_a_program();
        }
        assert_eq!(self.error(), 0, "the host's own calls are legal");
    }

    fn mess_with_the_raster(&self) {
        self.enable(true, "CULL_FACE DEPTH_TEST BLEND POLYGON_OFFSET_FILL SCISSOR_TEST");
        self.enable(self.desktop((1, 1)), "COLOR_LOGIC_OP CLIP_PLANE0 CLIP_PLANE5");
        self.enable(self.desktop((2, 0)), "PROGRAM_POINT_SIZE");
        self.enable(self.desktop((3, 1)), "FRAMEBUFFER_SRGB PRIMITIVE_RESTART CLIP_DISTANCE7");
        self.enable(self.since((3, 0), (3, 0)), "RASTERIZER_DISCARD");
        gl!(self, glCullFace(e("FRONT_AND_BACK")); glFrontFace(e("CW")); glDepthFunc(e("NEVER"));
            glDepthMask(0u8); glColorMask(0u8, 1u8, 0u8, 0u8); glPolygonOffset(3f32, 9f32);
            glBlendFunc(e("ZERO"), e("SRC_ALPHA")); glClearColor(0.1f32, 0.2f32, 0.3f32, 0.4f32);
            glScissor(1, 2, 3, 4); glViewport(5, 6, 7, 8); glClearStencil(5);
            glStencilFunc(e("NEVER"), 3, 7); glStencilOp(e("INCR"), e("DECR"), e("ZERO")); glStencilMask(6));
        // SAFETY: values alone.
        unsafe { self.glow.clear_depth(0.25) };
        if self.desktop((1, 1)) {
            gl!(self, glLogicOp(e("XOR")));
        }
        if self.since((1, 4), (2, 0)) {
            gl!(self, glBlendEquation(e("FUNC_SUBTRACT"));
                glBlendFuncSeparate(e("ZERO"), e("ONE"), e("DST_ALPHA"), e("ZERO")));
        }
        if self.since((2, 0), (2, 0)) {
            gl!(self, glBlendEquationSeparate(e("FUNC_SUBTRACT"), e("FUNC_REVERSE_SUBTRACT")));
        }
        if self.desktop((3, 2)) {
            gl!(self, glProvokingVertex(e("FIRST_VERTEX_CONVENTION")));
        }
    }

    fn mess_with_pixels(&self) {
        for way in ["PACK", "UNPACK"] {
            gl!(self, glPixelStorei(e(&format!("{way}_ALIGNMENT")), 8));
            for name in ["ROW_LENGTH", "SKIP_ROWS", "SKIP_PIXELS"] {
                if self.since((1, 1), (3, 0)) {
                    gl!(self, glPixelStorei(e(&format!("{way}_{name}")), 3));
                }
            }
            if self.since((2, 1), (3, 0)) {
                self.buffer(e(&format!("PIXEL_{way}_BUFFER")));
            }
        }
        if self.api == Api::Compatibility {
            gl!(self, glPixelTransferf(e("RED_SCALE"), 0.5f32); glPixelTransferf(e("ALPHA_BIAS"), 0.2f32);
                glPixelTransferf(e("MAP_COLOR"), 1f32));
        }
    }

    fn buffer(&self, target: u32) {
        let mut name = 0u32;
        gl!(self, glGenBuffers(1, &raw mut name); glBindBuffer(target, name);
            glBufferData(target, 64isize, ODD.as_ptr(), e("STATIC_DRAW")));
    }

    fn mess_with_arrays(&self) {
        if self.since((3, 0), (3, 0)) {
            let mut name = 0u32;
            gl!(self, glGenVertexArrays(1, &raw mut name); glBindVertexArray(name));
        }
        if self.has_buffers() {
            self.buffer(e("ARRAY_BUFFER"));
            self.buffer(e("ELEMENT_ARRAY_BUFFER"));
        }
        let data = if self.has_buffers() { std::ptr::without_provenance(4) } else { ODD.as_ptr() };
        let short = e("SHORT");
        for index in (0..16u32).filter(|index| index % 3 != 1 && self.since((2, 0), (2, 0))) {
            gl!(self, glVertexAttribPointer(index, 2, short, 1u8, 4, data); glEnableVertexAttribArray(index));
        }
        if self.api != Api::Compatibility {
            return;
        }
        gl!(self, glVertexPointer(2, short, 4, data); glNormalPointer(short, 0, data);
            glColorPointer(3, short, 0, data); glEdgeFlagPointer(0, data));
        for name in ["VERTEX_ARRAY", "NORMAL_ARRAY", "COLOR_ARRAY", "EDGE_FLAG_ARRAY"] {
            gl!(self, glEnableClientState(e(name)));
        }
        for unit in 0..self.units() {
            self.select(unit);
            gl!(self, glTexCoordPointer(1, short, 0, data); glEnableClientState(e("TEXTURE_COORD_ARRAY")));
        }
    }

    fn mess_with_unit(&self, unit: u32) {
        self.select(unit);
        let fixed = self.api == Api::Compatibility;
        let targets = [
            ("TEXTURE_1D", self.desktop((1, 1))),
            ("TEXTURE_2D", true),
            ("TEXTURE_3D", self.since((1, 2), (3, 0))),
            ("TEXTURE_CUBE_MAP", self.since((1, 3), (2, 0))),
        ];
        for (target, _) in targets.into_iter().filter(|(_, exists)| *exists) {
            let mut name = 0u32;
            gl!(self, glGenTextures(1, &raw mut name); glBindTexture(e(target), name);
                glTexParameteri(e(target), e("TEXTURE_MIN_FILTER"), e("NEAREST")));
            self.enable(fixed, target);
        }
        if self.since((1, 2), (3, 0)) {
            // Complete, so that it would outrank a 2D texture of ours.
            let rgba = e("RGBA");
            gl!(
                self,
                glTexImage3D(
                    e("TEXTURE_3D"),
                    0,
                    rgba,
                    1,
                    1,
                    1,
                    0,
                    rgba,
                    e("UNSIGNED_BYTE"),
                    ODD.as_ptr()
                )
            );
        }
        if self.since((3, 3), (3, 0)) {
            let mut name = 0u32;
            gl!(self, glGenSamplers(1, &raw mut name); glBindSampler(unit, name));
        }
        if !fixed {
            return;
        }
        let env = e("TEXTURE_ENV");
        self.enable(true, "TEXTURE_GEN_S TEXTURE_GEN_T TEXTURE_GEN_R TEXTURE_GEN_Q");
        gl!(self, glTexEnvi(env, e("TEXTURE_ENV_MODE"), e("BLEND")); glTexEnvfv(env, e("TEXTURE_ENV_COLOR"), &ODD);
            glTexGeni(e("S"), e("TEXTURE_GEN_MODE"), e("SPHERE_MAP")); glTexGenfv(e("T"), e("EYE_PLANE"), &ODD);
            glTexGenfv(e("Q"), e("OBJECT_PLANE"), &ODD); glMatrixMode(e("TEXTURE")); glPushMatrix(); glLoadMatrixf(&ODD));
        if self.desktop((1, 3)) {
            gl!(self, glTexEnvi(env, e("RGB_SCALE"), 4); glTexEnvi(env, e("ALPHA_SCALE"), 2);
                glTexEnvi(env, e("OPERAND0_RGB"), e("ONE_MINUS_SRC_ALPHA"));
                glTexEnvi(env, e("SOURCE1_ALPHA"), e("CONSTANT")); glMultiTexCoord4fv(e("TEXTURE0") + unit, &ODD));
        }
        if self.desktop((1, 4)) {
            gl!(self, glTexEnvf(e("TEXTURE_FILTER_CONTROL"), e("TEXTURE_LOD_BIAS"), 3f32));
        }
    }

    fn mess_with_fixed_function(&self) {
        let matrix = Mat4::from_rotation_y(1.0) * Mat4::from_scale(Vec3::new(2.0, 3.0, 4.0));
        for mode in ["MODELVIEW", "PROJECTION"] {
            gl!(self, glMatrixMode(e(mode)); glPushMatrix(); glLoadMatrixf(matrix.as_ref()));
        }
        for light in (0..8).map(|index| e("LIGHT0") + index) {
            for name in
                ["AMBIENT", "POSITION", "SPOT_DIRECTION", "SPOT_CUTOFF", "LINEAR_ATTENUATION"]
            {
                gl!(self, glLightfv(light, e(name), &ODD); glEnable(light));
            }
        }
        let (back, behind_the_eye) = (e("BACK"), [0.0f64, 0.0, 0.0, -1.0]);
        gl!(self, glMaterialfv(back, e("SPECULAR"), &ODD); glMaterialf(e("FRONT"), e("SHININESS"), 9f32);
            glColorMaterial(back, e("EMISSION")); glColor4fv(&ODD); glNormal3fv(&ODD); glShadeModel(e("FLAT"));
            glLightModeli(e("LIGHT_MODEL_TWO_SIDE"), 1); glLightModeli(e("LIGHT_MODEL_LOCAL_VIEWER"), 1);
            glLightModelfv(e("LIGHT_MODEL_AMBIENT"), &ODD); glAlphaFunc(e("NEVER"), 0.5f32);
            glFogfv(e("FOG_COLOR"), &ODD); glFogf(e("FOG_DENSITY"), 9f32); glFogi(e("FOG_MODE"), e("EXP2"));
            glHint(e("PERSPECTIVE_CORRECTION_HINT"), e("FASTEST")); glClipPlane(e("CLIP_PLANE5"), &behind_the_eye));
        self.enable(true, "LIGHTING COLOR_MATERIAL NORMALIZE FOG ALPHA_TEST");
        let assembly = self.glow.supported_extensions().contains("GL_ARB_fragment_program");
        self.enable(assembly, "VERTEX_PROGRAM_ARB FRAGMENT_PROGRAM_ARB");
        if self.desktop((1, 2)) {
            gl!(self, glEnable(e("RESCALE_NORMAL"));
                glLightModeli(e("LIGHT_MODEL_COLOR_CONTROL"), e("SEPARATE_SPECULAR_COLOR")));
        }
        if self.desktop((1, 4)) {
            gl!(self, glEnable(e("COLOR_SUM")); glSecondaryColor3fv(&ODD); glFogi(e("FOG_COORD_SRC"), e("FOG_COORD")));
        }
        if self.desktop((3, 1)) {
            gl!(self, glClipPlane(e("CLIP_DISTANCE7"), &behind_the_eye));
        }
    }

    fn use_a_program(&self) {
        let version = if self.api == Api::Es { "#version 100" } else { "#version 110" };
        let stages =
            [(glow::VERTEX_SHADER, "gl_Position"), (glow::FRAGMENT_SHADER, "gl_FragColor")];
        // SAFETY: values alone.
        unsafe {
            let program = self.glow.create_program().unwrap();
            for (kind, output) in stages {
                let shader = self.glow.create_shader(kind).unwrap();
                self.glow.shader_source(
                    shader,
                    &format!("{version}\nvoid main() {{ {output} = vec4(1.0); }}"),
                );
                self.glow.compile_shader(shader);
                self.glow.attach_shader(program, shader);
            }
            self.glow.link_program(program);
            self.glow.use_program(Some(program));
        }
    }

    /// Asks each of GL's getters about every enum in the registry, so that it owes nothing to what
    /// the back end thinks it touches.
    pub fn snapshot(&self) -> Snapshot {
        assert_eq!(self.error(), 0, "an error was left behind");
        let mut snapshot = Snapshot::new();
        let fixed = self.api == Api::Compatibility;
        self.ask(&mut snapshot, "glGetFloatv", &[None], "");
        if fixed {
            let from =
                |first: &str, count: u32| Vec::from_iter((0..count).map(|i| Some(e(first) + i)));
            self.ask(&mut snapshot, "glGetLightfv", &from("LIGHT0", 8), "");
            self.ask(&mut snapshot, "glGetMaterialfv", &from("FRONT", 2), "");
            self.ask(&mut snapshot, "glGetClipPlane", &[None], "");
        }
        if self.since((2, 0), (2, 0)) {
            let indices = Vec::from_iter((0..16).map(Some));
            self.ask(&mut snapshot, "glGetVertexAttribfv", &indices, "");
            self.ask(&mut snapshot, "glGetVertexAttribPointerv", &indices, "");
        }
        for unit in 0..self.units() {
            self.select(unit);
            let place = format!("unit {unit}: ");
            self.ask(&mut snapshot, "glGetFloatv", &[None], &place);
            self.ask(&mut snapshot, "glGetTexParameterfv", &[Some(e("TEXTURE_2D"))], &place);
            if fixed {
                let targets = ["TEXTURE_ENV", "TEXTURE_FILTER_CONTROL"].map(|it| Some(e(it)));
                self.ask(&mut snapshot, "glGetTexEnvfv", &targets, &place);
                self.ask(
                    &mut snapshot,
                    "glGetTexGenfv",
                    &["S", "T", "R", "Q"].map(|it| Some(e(it))),
                    &place,
                );
                self.ask(&mut snapshot, "glGetPointerv", &[None], &place);
            }
        }
        self.select(self.units() / 2);
        snapshot
    }

    /// `firsts` are the values for the getter's first argument, or `None` if it has none.
    fn ask(&self, snapshot: &mut Snapshot, getter: &str, firsts: &[Option<u32>], place: &str) {
        type Plain = unsafe extern "system" fn(u32, *mut u32);
        type Indexed = unsafe extern "system" fn(u32, u32, *mut u32);
        let address = self.context.get_proc_address(&CString::new(getter).unwrap());
        // Long enough for the lists of formats.
        let mut answer = vec![0; 4096];
        for (name, value) in registry::names() {
            let drifts = name.contains("TIMESTAMP") || name.contains("MEMORY");
            for &first in firsts.iter().filter(|_| !drifts) {
                // SAFETY: the getter has this signature, and room for any answer.
                unsafe {
                    match first {
                        None => std::mem::transmute::<*const c_void, Plain>(address)(
                            value,
                            answer.as_mut_ptr(),
                        ),
                        Some(first) => std::mem::transmute::<*const c_void, Indexed>(address)(
                            first,
                            value,
                            answer.as_mut_ptr(),
                        ),
                    }
                }
                if self.error() == 0 {
                    let found = std::array::from_fn(|index| std::mem::take(&mut answer[index]));
                    snapshot.insert(format!("{place}{getter}({first:x?}, {name})"), found);
                }
            }
        }
    }
}
