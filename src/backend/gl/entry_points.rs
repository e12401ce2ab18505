//! The entry points that glow lacks: fixed function, and arrays in the program's own memory.
//!
//! A table loads whole or not at all, and only where the version or an extension promises it.
//! Calls that take values alone are safe methods, since whoever makes a device vouches that its
//! context is current. Calls that hand GL a pointer to keep or to follow are unsafe.

// The web has no loader, so no table is ever made there.
#![cfg_attr(target_family = "wasm", allow(dead_code))]

use std::ffi::{CStr, CString, c_char, c_void};

use crate::backend::Error;

/// Finds a GL function by name.
pub(crate) type Loader<'a> = dyn FnMut(&CStr) -> *const c_void + 'a;

macro_rules! table {
    (
        $(#[$doc:meta])* $table:ident
        safe { $($name:ident = $symbol:literal ($($arg:ident: $type:ty),*);)* }
        unsafe { $($raw:ident = $raw_symbol:literal ($($raw_arg:ident: $raw_type:ty),*) $(-> $result:ty)?;)* }
    ) => {
        $(#[$doc])*
        pub(crate) struct $table {
            $($name: unsafe extern "system" fn($($type),*),)*
            $($raw: unsafe extern "system" fn($($raw_type),*) $(-> $result)?,)*
        }

        #[allow(clippy::missing_transmute_annotations)]
        impl $table {
            /// # Safety
            /// `loader` must give the driver's function for each name, or null.
            pub(crate) unsafe fn load(loader: &mut Loader, suffix: &str) -> Result<Self, Error> {
                // SAFETY: the addresses are not null, and the signatures are those of gl.h.
                unsafe {
                    Ok(Self {
                        $($name: std::mem::transmute(address(loader, $symbol, suffix)?),)*
                        $($raw: std::mem::transmute(address(loader, $raw_symbol, suffix)?),)*
                    })
                }
            }

            $(#[allow(clippy::too_many_arguments)] pub(crate) fn $name(&self, $($arg: $type),*) {
                // SAFETY: the context is current, and each array is as long as GL ever reads.
                unsafe { (self.$name)($($arg),*) }
            })*

            $(#[allow(clippy::too_many_arguments)] pub(crate) unsafe fn $raw(&self, $($raw_arg: $raw_type),*) $(-> $result)? {
                // SAFETY: the caller answers for the pointers.
                unsafe { (self.$raw)($($raw_arg),*) }
            })*
        }
    };
}

fn address(
    loader: &mut Loader,
    symbol: &'static str,
    suffix: &str,
) -> Result<*const c_void, Error> {
    let name = CString::new(format!("{symbol}{suffix}")).ok();
    name.map(|name| loader(&name)).filter(|found| !found.is_null()).ok_or(Error::EntryPoint(symbol))
}

table! {
    /// What every version has.
    Basic
    safe {}
    unsafe {
        get_string = "glGetString"(name: u32) -> *const c_char;
        draw_elements = "glDrawElements"(mode: u32, count: i32, kind: u32, indices: *const c_void);
    }
}

table! {
    /// The vertex attributes of GL 2.0 and ES 2.0.
    Attributes
    safe {
        get_vertex_attrib = "glGetVertexAttribiv"(index: u32, name: u32, value: &mut [i32; 4]);
        get_vertex_attrib_pointer = "glGetVertexAttribPointerv"(index: u32, name: u32, value: &mut *const c_void);
    }
    unsafe {
        vertex_attrib_pointer = "glVertexAttribPointer"(
            index: u32, size: i32, kind: u32, normalized: u8, stride: i32, data: *const c_void
        );
    }
}

table! {
    /// Multitexture. Before GL 1.3 each name has the suffix ARB.
    Multitexture
    safe { active_texture = "glActiveTexture"(unit: u32); }
    unsafe {}
}

table! {
    /// The fixed-function side of multitexture, likewise.
    FixedUnits
    safe {
        client_active_texture = "glClientActiveTexture"(unit: u32);
        multi_tex_coord = "glMultiTexCoord4fv"(unit: u32, coords: &[f32; 4]);
    }
    unsafe {}
}

table! {
    /// Buffer objects before GL 1.5, with the suffix ARB.
    EarlyBuffers
    safe { bind_buffer = "glBindBuffer"(target: u32, name: u32); }
    unsafe {}
}

table! {
    /// The texture calls of desktop GL that glow lacks.
    DesktopTextures
    safe {
        copy_tex_sub_image_1d = "glCopyTexSubImage1D"(target: u32, level: i32, to_x: i32, x: i32, y: i32, width: i32);
    }
    unsafe {
        tex_sub_image_1d = "glTexSubImage1D"(
            target: u32, level: i32, x: i32, width: i32, layout: u32, kind: u32, data: *const c_void
        );
    }
}

table! {
    /// The raster state of desktop GL that glow lacks.
    DesktopRaster
    safe {
        logic_op = "glLogicOp"(operation: u32);
        point_size = "glPointSize"(size: f32);
    }
    unsafe {}
}

table! {
    /// The secondary colour and the fog coordinate of GL 1.4.
    LateValues
    safe {
        fog_coord = "glFogCoordf"(distance: f32);
        secondary_color = "glSecondaryColor3fv"(color: &[f32; 3]);
    }
    unsafe {
        fog_coord_pointer = "glFogCoordPointer"(kind: u32, stride: i32, data: *const c_void);
        secondary_color_pointer = "glSecondaryColorPointer"(size: i32, kind: u32, stride: i32, data: *const c_void);
    }
}

table! {
    /// GL 3.2's choice of the vertex whose colour flat shading takes.
    Provoking
    safe { provoking_vertex = "glProvokingVertex"(mode: u32); }
    unsafe {}
}

table! {
    /// The 3D textures of ES 2.0, with the suffix OES.
    EarlyVolumes
    safe {
        copy_tex_sub_image = "glCopyTexSubImage3D"(
            target: u32, level: i32, to_x: i32, to_y: i32, to_z: i32, x: i32, y: i32, width: i32, height: i32
        );
    }
    unsafe {
        tex_image = "glTexImage3D"(
            target: u32, level: i32, internal: u32, width: i32, height: i32, depth: i32, border: i32,
            layout: u32, kind: u32, data: *const c_void
        );
        tex_sub_image = "glTexSubImage3D"(
            target: u32, level: i32, x: i32, y: i32, z: i32, width: i32, height: i32, depth: i32,
            layout: u32, kind: u32, data: *const c_void
        );
    }
}

table! {
    /// The fixed function of GL 1.1.
    Fixed
    safe {
        alpha_func = "glAlphaFunc"(compare: u32, reference: f32);
        clip_plane = "glClipPlane"(plane: u32, equation: &[f64; 4]);
        color = "glColor4fv"(color: &[f32; 4]);
        color_material = "glColorMaterial"(face: u32, mode: u32);
        disable_client_state = "glDisableClientState"(array: u32);
        enable_client_state = "glEnableClientState"(array: u32);
        fog = "glFogfv"(name: u32, value: &[f32; 4]);
        fog_mode = "glFogi"(name: u32, value: u32);
        light = "glLightfv"(light: u32, name: u32, value: &[f32; 4]);
        light_model = "glLightModelfv"(name: u32, value: &[f32; 4]);
        light_model_mode = "glLightModeli"(name: u32, value: u32);
        load_matrix = "glLoadMatrixf"(matrix: &[f32; 16]);
        material = "glMaterialfv"(face: u32, name: u32, value: &[f32; 4]);
        matrix_mode = "glMatrixMode"(mode: u32);
        normal = "glNormal3fv"(normal: &[f32; 3]);
        pixel_transfer = "glPixelTransferf"(name: u32, value: f32);
        polygon_stipple = "glPolygonStipple"(rows: &[[u8; 4]; 32]);
        pop_attrib = "glPopAttrib"();
        pop_client_attrib = "glPopClientAttrib"();
        push_attrib = "glPushAttrib"(mask: u32);
        push_client_attrib = "glPushClientAttrib"(mask: u32);
        shade_model = "glShadeModel"(mode: u32);
        tex_coord = "glTexCoord4fv"(coords: &[f32; 4]);
        tex_env = "glTexEnvfv"(target: u32, name: u32, value: &[f32; 4]);
        tex_env_mode = "glTexEnvi"(target: u32, name: u32, value: u32);
        tex_gen = "glTexGenfv"(coordinate: u32, name: u32, plane: &[f32; 4]);
        tex_gen_mode = "glTexGeni"(coordinate: u32, name: u32, value: u32);
    }
    unsafe {
        color_pointer = "glColorPointer"(size: i32, kind: u32, stride: i32, data: *const c_void);
        normal_pointer = "glNormalPointer"(kind: u32, stride: i32, data: *const c_void);
        tex_coord_pointer = "glTexCoordPointer"(size: i32, kind: u32, stride: i32, data: *const c_void);
        vertex_pointer = "glVertexPointer"(size: i32, kind: u32, stride: i32, data: *const c_void);
    }
}
