//! Seeded random call sequences, on the driver's own GL 1.x and through the front.
//! `INKSTAGE_LEGACY_SEEDS` sets how many there are.

use fastrand::Rng;
use inkstage::backend::{Api, Device};
use inkstage::legacy::gl::*;
use inkstage::legacy::{Legacy, Note};

use crate::rig::context;
use crate::twin::{Pictures, SIDE, STRAY_PIXELS, Twin, differences};

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("INKSTAGE_LEGACY_SEEDS").map_or(usual, |count| count.parse().unwrap())
}

#[rustfmt::skip]
const SWITCHES: [u32; 24] = [
    ALPHA_TEST, BLEND, CLIP_PLANE0, CLIP_PLANE5, COLOR_MATERIAL, CULL_FACE, DEPTH_TEST, FOG,
    LIGHTING, LIGHTING, LIGHT0, LIGHT1, LIGHT7, NORMALIZE, RESCALE_NORMAL, POLYGON_OFFSET_FILL,
    SCISSOR_TEST, TEXTURE_1D, TEXTURE_2D, TEXTURE_2D, TEXTURE_GEN_S, TEXTURE_GEN_T, TEXTURE_GEN_R,
    TEXTURE_CUBE_MAP,
];

#[rustfmt::skip]
const QUERIES: [u32; 45] = [
    CURRENT_COLOR, CURRENT_NORMAL, CURRENT_TEXTURE_COORDS, MATRIX_MODE, MODELVIEW_MATRIX,
    PROJECTION_MATRIX, TEXTURE_MATRIX, MODELVIEW_STACK_DEPTH, PROJECTION_STACK_DEPTH,
    TEXTURE_STACK_DEPTH, ATTRIB_STACK_DEPTH, VIEWPORT, DEPTH_RANGE, SCISSOR_BOX, SHADE_MODEL,
    COLOR_MATERIAL_FACE, COLOR_MATERIAL_PARAMETER, LIGHT_MODEL_AMBIENT, LIGHT_MODEL_LOCAL_VIEWER,
    LIGHT_MODEL_TWO_SIDE, LIGHT_MODEL_COLOR_CONTROL, FOG_MODE, FOG_DENSITY, FOG_START, FOG_END,
    FOG_COLOR, ACTIVE_TEXTURE, TEXTURE_BINDING_1D, TEXTURE_BINDING_2D, TEXTURE_BINDING_CUBE_MAP,
    CULL_FACE_MODE, FRONT_FACE, POLYGON_OFFSET_FACTOR, POLYGON_OFFSET_UNITS, ALPHA_TEST_FUNC,
    ALPHA_TEST_REF, BLEND_SRC, BLEND_DST, COLOR_WRITEMASK, COLOR_CLEAR_VALUE, DEPTH_FUNC,
    DEPTH_WRITEMASK, DEPTH_CLEAR_VALUE, UNPACK_ALIGNMENT, DITHER,
];

#[rustfmt::skip]
const FUNCTIONS: [u32; 11] = [
    REPLACE, MODULATE, ADD, ADD_SIGNED, SUBTRACT, INTERPOLATE, MODULATE_ADD_ATI,
    MODULATE_SIGNED_ADD_ATI, MODULATE_SUBTRACT_ATI, DOT3_RGB, DOT3_RGBA,
];

/// Mesa leaves the lights out of `ENABLE_BIT`, so `LIGHTING_BIT` goes with it.
#[rustfmt::skip]
const GROUPS: [u32; 12] = [
    ALL_ATTRIB_BITS, COLOR_BUFFER_BIT, CURRENT_BIT, DEPTH_BUFFER_BIT, ENABLE_BIT | LIGHTING_BIT,
    FOG_BIT, LIGHTING_BIT, POLYGON_BIT, SCISSOR_BIT, TEXTURE_BIT, TRANSFORM_BIT, VIEWPORT_BIT,
];

const FACES: [u32; 3] = [FRONT, BACK, FRONT_AND_BACK];
const PARTS: [u32; 5] = [AMBIENT, DIFFUSE, SPECULAR, EMISSION, AMBIENT_AND_DIFFUSE];
const LIGHTS: [u32; 3] = [LIGHT0, LIGHT1, LIGHT7];
const UNITS: [u32; 3] = [TEXTURE0, TEXTURE1, TEXTURE5];
const TARGETS: [u32; 4] = [TEXTURE_1D, TEXTURE_2D, TEXTURE_2D, TEXTURE_CUBE_MAP];

struct Dice(Rng);

impl Dice {
    fn pick<T: Copy>(&mut self, values: &[T]) -> T {
        values[self.0.usize(..values.len())]
    }

    /// One of `names`, or now and then an enum that GL does not have.
    fn name(&mut self, names: &[u32]) -> u32 {
        if self.0.u8(..24) == 0 { 0x7777 } else { self.pick(names) }
    }

    fn floats<const N: usize>(&mut self, low: f32, high: f32) -> [f32; N] {
        std::array::from_fn(|_| low + (high - low) * self.0.f32())
    }

    fn float(&mut self, low: f32, high: f32) -> f32 {
        self.floats::<1>(low, high)[0]
    }

    fn color(&mut self) -> [f32; 4] {
        self.floats(0.1, 1.0)
    }

    fn bytes(&mut self) -> [u8; 256] {
        std::array::from_fn(|_| self.0.u8(64..))
    }

    fn lighting(&mut self, gl: &mut Twin) {
        let (light, face) = (self.name(&LIGHTS), self.name(&FACES));
        match self.0.u8(..14) {
            0 | 1 => gl.light(light, self.name(&PARTS[..3]), self.color()),
            2 | 3 => {
                let [x, y, z] = self.floats(-3.0, 3.0);
                gl.light(light, POSITION, [x, y, z + 2.0, self.pick(&[0.0, 1.0])]);
            }
            4 => gl.light(light, SPOT_DIRECTION, [self.float(-0.5, 0.5), 0.1, -1.0, 0.0]),
            5 => gl.light(light, SPOT_CUTOFF, self.pick(&[50.0, 80.0, 180.0, 91.0])),
            6 => gl.light(light, SPOT_EXPONENT + self.pick(&[0, 3, 4]), self.float(-0.1, 0.5)),
            7 | 8 => gl.material(face, self.name(&PARTS), self.color()),
            9 => gl.material(face, SHININESS, self.pick(&[1.0, 8.0, 30.0, 129.0])),
            10 => gl.color_material(face, self.name(&PARTS)),
            11 => gl.light_model(LIGHT_MODEL_LOCAL_VIEWER + self.0.u32(..2), self.0.u32(..2)),
            12 => gl.light_model(LIGHT_MODEL_AMBIENT, self.color()),
            _ => {
                let control = self.name(&[SINGLE_COLOR, SEPARATE_SPECULAR_COLOR]);
                gl.light_model(LIGHT_MODEL_COLOR_CONTROL, control);
            }
        }
    }

    fn environment(&mut self, gl: &mut Twin) {
        let argument = self.pick(&[0, 1, 2, 8, 9, 10]);
        let sources = [TEXTURE, PREVIOUS, CONSTANT, PRIMARY_COLOR, ONE, TEXTURE0, TEXTURE5];
        let (name, value) = match self.0.u8(..10) {
            0..3 => (
                TEXTURE_ENV_MODE,
                self.name(&[REPLACE, MODULATE, DECAL, BLEND, ADD, COMBINE, COMBINE]),
            ),
            3 | 4 => (self.name(&[COMBINE_RGB, COMBINE_ALPHA]), self.name(&FUNCTIONS)),
            5 => (SOURCE0_RGB + argument, self.name(&sources)),
            6 => (OPERAND0_RGB + argument, SRC_COLOR + self.0.u32(..5)),
            7 => (self.pick(&[RGB_SCALE, ALPHA_SCALE]), self.0.u32(1..5)),
            _ => return gl.tex_env(TEXTURE_ENV, TEXTURE_ENV_COLOR, self.color()),
        };
        gl.tex_env(TEXTURE_ENV, name, value);
    }

    fn image(&mut self, gl: &mut Twin, target: u32) {
        let formats = [ALPHA8, LUMINANCE8, LUMINANCE8_ALPHA8, INTENSITY8, RGB8, RGBA8];
        let (internal, side) = (self.pick(&formats), self.pick(&[1, 4, 4, 4, -1]));
        // One fault at a time: GL does not say which of two is reported.
        let format = if side < 0 { RGBA } else { self.name(&[RGBA, BGRA, RGB, LUMINANCE_ALPHA]) };
        let cube = target == TEXTURE_CUBE_MAP;
        let first = if cube { TEXTURE_CUBE_MAP_POSITIVE_X } else { target };
        for face in first..first + if cube { 6 } else { 1 } {
            gl.tex_image(face, 0, internal, [side; 2], format, UNSIGNED_BYTE, &self.bytes());
        }
    }

    fn texturing(&mut self, gl: &mut Twin) {
        let (target, coordinate) = (self.pick(&TARGETS), self.name(&[S, T, R]));
        let modes = [EYE_LINEAR, OBJECT_LINEAR, SPHERE_MAP, NORMAL_MAP, REFLECTION_MAP];
        match self.0.u8(..13) {
            0..3 => gl.active_texture(self.name(&UNITS)),
            3 => gl.bind_texture(target, self.0.u32(..4)),
            4 => self.image(gl, target),
            5 => gl.tex_sub_image([self.0.i32(-1..3), 1, 2, 2], RGBA, &self.bytes()),
            6 => {
                let filter = self.name(&[LINEAR, LINEAR, LINEAR_MIPMAP_LINEAR]);
                gl.tex_parameter(target, TEXTURE_MAG_FILTER + self.0.u32(..2), filter);
            }
            7 => {
                let wrap = self.name(&[REPEAT, CLAMP_TO_EDGE, MIRRORED_REPEAT]);
                gl.tex_parameter(target, TEXTURE_WRAP_S + self.0.u32(..2), wrap);
            }
            8 => gl.pixel_store(UNPACK_ALIGNMENT, self.0.i32(1..5)),
            9 | 10 => gl.tex_gen(coordinate, TEXTURE_GEN_MODE, self.name(&modes)),
            _ => {
                let plane = self.floats::<4>(-0.5, 0.5);
                gl.tex_gen(coordinate, self.name(&[EYE_PLANE, OBJECT_PLANE]), plane);
            }
        }
    }

    fn transform(&mut self, gl: &mut Twin) {
        let [x, y, z] = self.floats(-0.3, 0.3);
        match self.0.u8(..8) {
            0 => gl.matrix_mode(self.name(&[MODELVIEW, MODELVIEW, TEXTURE])),
            1 => gl.translate(x, y, z),
            2 => gl.rotate(self.float(-50.0, 50.0), x, y, z),
            3 => gl.scale(1.0 + x, 1.0 + x, 1.0 + x),
            4 => gl.push_matrix(),
            5 => gl.pop_matrix(),
            6 => gl.frustum(x, x, -1.0, 1.0, 1.0, 2.0),
            _ => gl.clip_plane(self.name(&[CLIP_PLANE0, CLIP_PLANE5]), [x, y, z, 0.15]),
        }
    }

    fn raster(&mut self, gl: &mut Twin) {
        let compare = self.name(&[LESS, LEQUAL, GREATER, GEQUAL, ALWAYS]);
        let factors = [ONE, SRC_ALPHA, ONE_MINUS_SRC_ALPHA, DST_COLOR, ONE_MINUS_SRC_COLOR];
        let [x, y, width, height] = [0..9, 0..9, -4..64, 40..56].map(|range| self.0.i32(range));
        match self.0.u8(..15) {
            0 => gl.alpha_func(compare, self.float(0.2, 0.7)),
            1 => gl.depth_func(compare),
            2 => gl.depth_mask(self.0.bool()),
            3 => gl.blend_func(self.name(&factors), self.name(&factors)),
            4 => gl.color_mask(self.0.bool(), true, self.0.bool(), self.0.bool()),
            5 => gl.cull_face(self.name(&FACES[..2])),
            6 => gl.front_face(self.name(&[CW, CCW])),
            7 => gl.shade_model(self.name(&[FLAT, SMOOTH])),
            8 => gl.viewport(x, y, height, height),
            9 => gl.scissor(x, y, width, height),
            10 => gl.polygon_offset(self.float(-1.0, 1.0), 2.0),
            11 => gl.fog(FOG_MODE, self.name(&[LINEAR, EXP, EXP2])),
            12 => gl.fog(self.name(&[FOG_DENSITY, FOG_START]), self.float(-0.1, 0.4)),
            13 => gl.fog(FOG_END, self.float(3.0, 9.0)),
            _ => gl.fog(FOG_COLOR, self.color()),
        }
    }

    fn change_state(&mut self, gl: &mut Twin) {
        match self.0.u8(..32) {
            0..5 => gl.enable(self.name(&SWITCHES)),
            5..8 => gl.disable(self.name(&SWITCHES)),
            8..13 => self.lighting(gl),
            13..19 => self.environment(gl),
            19..23 => self.texturing(gl),
            23..26 => self.transform(gl),
            26..29 => self.raster(gl),
            29 => gl.color(self.color()),
            // After an inner pop, Mesa forgets what else the outer one has to restore.
            30 if gl.front.get_integer(ATTRIB_STACK_DEPTH) != [0] => {
                gl.push_attrib(ALL_ATTRIB_BITS)
            }
            30 => gl.push_attrib(self.pick(&GROUPS) | self.pick(&GROUPS)),
            _ => {
                gl.pop_attrib();
                // Mesa keeps the texture matrix stack and the clip planes from before the pop in
                // use, until they are chosen again.
                let [mode] = gl.front.get_integer(MATRIX_MODE);
                gl.matrix_mode(mode as u32);
                for plane in [CLIP_PLANE0, CLIP_PLANE5] {
                    if gl.front.is_enabled(plane) {
                        gl.disable(plane);
                        gl.enable(plane);
                    }
                }
            }
        }
        // Mesa holds back a colour or a material from tracking and from the attribute stack until
        // it is read, and after `glMaterial` starts tracking only at the next colour.
        if gl.front.is_enabled(COLOR_MATERIAL) {
            gl.color(self.color());
        }
        gl.get_material(FRONT, SHININESS);
    }

    /// A part of a material to change at each vertex, where both Mesa and the front follow GL in that.
    fn varied_material(&mut self, gl: &mut Twin) -> Option<(u32, u32)> {
        let (face, part) = (self.pick(&FACES), self.pick(&PARTS));
        let single = gl.front.get_integer(LIGHT_MODEL_COLOR_CONTROL) == [SINGLE_COLOR as i32];
        let plain = single && !gl.front.is_enabled(COLOR_MATERIAL);
        (self.0.bool() && plain && !mesa_garbles(gl, face, part)).then_some((face, part))
    }

    fn draw(&mut self, gl: &mut Twin) {
        // No quads: these would be bent, and GL does not say how such a quad is split.
        let mode =
            self.name(&[POINTS, TRIANGLES, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN, LINE_LOOP]);
        let points: [[f32; 3]; 9] = std::array::from_fn(|_| self.floats(-1.2, 1.2));
        // No index twice: two triangles in one plane would fight for depth.
        let (bytes, mut indices) = (self.bytes(), [0, 1, 2, 3, 4, 5, 6, 7, 8]);
        self.0.shuffle(&mut indices);
        match self.0.u8(..5) {
            0 => gl.draw(mode, &points, &bytes.as_chunks().0[..9], &[]),
            1 => gl.draw(mode, &points, &bytes.as_chunks().0[..9], &indices[..self.0.usize(6..=9)]),
            _ => {
                let varied = self.varied_material(gl);
                gl.begin(mode);
                for point in points {
                    let ([s, t, r], q) = (self.floats(-1.0, 1.0), self.float(1.0, 2.0));
                    // Mesa misjoins a loop or a strip in which a unit is first named after some vertices.
                    let chosen = self.pick(&UNITS);
                    for unit in UNITS {
                        gl.multi_tex_coord(
                            unit,
                            if unit == chosen { [s, t, r, q] } else { [t, r, s, 1.0] },
                        );
                    }
                    gl.normal(self.floats(-0.6, 0.8));
                    gl.color(self.color());
                    if let Some((face, part)) = varied {
                        gl.material(face, part, self.color());
                    }
                    gl.vertex(point);
                }
                gl.end();
            }
        }
        // GL leaves undefined the current value of whatever came from an array.
        gl.color(self.color());
        gl.normal([0.0, 0.0, 1.0]);
        UNITS.into_iter().for_each(|unit| gl.multi_tex_coord(unit, [0.3, 0.6, 0.1, 1.0]));
    }
}

/// A camera, and textures that are complete, so that most of what follows shows.
fn start(seed: u64) -> (Dice, Twin) {
    let (mut dice, mut gl) = (Dice(Rng::with_seed(seed)), Twin::new());
    gl.matrix_mode(PROJECTION);
    // Off centre, or the pixels of the diagonals would lie on the very edges of a cube map's faces,
    // where GL lets either face be read (section 3.8.6).
    gl.frustum(-0.393, 0.411, -0.417, 0.382, 1.0, 9.0);
    gl.matrix_mode(MODELVIEW);
    gl.translate(0.0, 0.0, -3.5);
    for (unit, name) in UNITS.into_iter().zip(1..) {
        gl.active_texture(unit);
        gl.bind_texture(TEXTURE_2D, name);
        for target in [TEXTURE_1D, TEXTURE_2D, TEXTURE_CUBE_MAP] {
            gl.tex_parameter(target, TEXTURE_MIN_FILTER, LINEAR);
            dice.image(&mut gl, target);
        }
        if dice.0.bool() {
            gl.enable(TEXTURE_2D);
        }
    }
    (dice, gl)
}

/// Where the back material varies by vertex and the front does not vary with it, Mesa multiplies
/// only its red by the lights.
fn mesa_garbles(gl: &mut Twin, face: u32, part: u32) -> bool {
    let two_sided = gl.front.get_boolean(LIGHT_MODEL_TWO_SIDE) == [true];
    gl.front.is_enabled(LIGHTING) && two_sided && face == BACK && part != EMISSION
}

/// With a shininess of 0, Mesa dims the highlight of a spot light or an attenuated one.
fn mesa_dims_a_highlight(gl: &mut Legacy) -> bool {
    let dull = gl.get_material(FRONT, SHININESS) == [0.0];
    let shines = gl.is_enabled(COLOR_MATERIAL)
        || [FRONT, BACK]
            .iter()
            .any(|&face| gl.get_material(face, SPECULAR) != [0.0, 0.0, 0.0, 1.0]);
    let usual = [
        (SPOT_CUTOFF, 180.0),
        (CONSTANT_ATTENUATION, 1.0),
        (LINEAR_ATTENUATION, 0.0),
        (QUADRATIC_ATTENUATION, 0.0),
    ];
    let fades = (LIGHT0..=LIGHT7).any(|light| {
        gl.is_enabled(light)
            && usual.iter().any(|&(name, value)| gl.get_light(light, name) != [value])
    });
    gl.is_enabled(LIGHTING) && dull && shines && fades
}

/// Whether the specification says what a draw gives now, and Mesa follows it. Where the target of
/// the highest priority is incomplete, Mesa goes on to the next; the specification skips the unit.
fn is_defined(gl: &mut Twin) -> bool {
    let [[face], [part]] =
        [COLOR_MATERIAL_FACE, COLOR_MATERIAL_PARAMETER].map(|it| gl.front.get_integer(it));
    if gl.front.is_enabled(COLOR_MATERIAL) && mesa_garbles(gl, face as u32, part as u32) {
        return false;
    }
    if mesa_dims_a_highlight(&mut gl.front) {
        return false;
    }
    let notes = gl.front.explain();
    notes.iter().all(|note| match *note {
        Note::Crossbar { .. } | Note::Decal(_) => false,
        Note::Incomplete { unit, .. } => !notes.contains(&Note::SeveralTargets(unit)),
        _ => true,
    })
}

/// A change of state or a draw. Each has the dice that it started from, so any can be left out.
#[derive(Clone)]
enum Step {
    Change(Rng),
    Draw(Rng),
}

/// Clears and draws, where the picture is defined.
fn draw(dice: &mut Dice, gl: &mut Twin, device: &mut Device) -> Option<Pictures> {
    is_defined(gl).then(|| {
        gl.clear(COLOR_BUFFER_BIT | DEPTH_BUFFER_BIT);
        dice.draw(gl);
        gl.pictures(device)
    })
}

/// The calls of `steps` and their last pictures, if those differ.
fn replay(seed: u64, steps: &[Step], device: &mut Device) -> Option<(String, Pictures)> {
    let ((_, mut gl), mut pictures) = (start(seed), None);
    gl.listing.clear();
    for step in steps.iter().cloned() {
        match step {
            Step::Change(rng) => Dice(rng).change_state(&mut gl),
            Step::Draw(rng) => pictures = draw(&mut Dice(rng), &mut gl, device),
        }
    }
    Some((gl.listing, pictures.filter(|pictures| differences(pictures).count() > STRAY_PIXELS)?))
}

/// Leaves out ever shorter runs of steps while the pictures still differ, and lists the rest.
fn shrunk(seed: u64, mut steps: Vec<Step>, device: &mut Device) -> String {
    for run in [41, 16, 4, 1] {
        let mut at = 0;
        while at + 1 < steps.len() {
            let fewer = [&steps[..at], &steps[(at + run).min(steps.len() - 1)..]].concat();
            match replay(seed, &fewer, device) {
                Some(_) => steps = fewer,
                None => at += run,
            }
        }
    }
    let (listing, pictures) = replay(seed, &steps, device).unwrap();
    let pixels = differences(&pictures).take(8).map(|at| {
        let (x, y) = (at as i32 % SIDE, at as i32 / SIDE);
        format!("({x}, {y}) is {:?}, but the driver has {:?}\n", pictures[1][at], pictures[0][at])
    });
    listing + &String::from_iter(pixels)
}

#[test]
fn random_listings_draw_what_the_driver_draws() {
    let mut device = context(Api::Core, 64).device().unwrap();
    let (mut compared, mut showing, mut failures) = (0, 0, Vec::new());
    for seed in seeds(10) {
        let ((mut dice, mut gl), mut steps) = (start(seed), Vec::new());
        for _ in 0..5 {
            for _ in 0..40 {
                steps.push(Step::Change(dice.0.clone()));
                dice.change_state(&mut gl);
            }
            steps.push(Step::Draw(dice.0.clone()));
            let Some(pictures) = draw(&mut dice, &mut gl, &mut device) else { continue };
            compared += 1;
            showing += usize::from(pictures[0].iter().any(|&pixel| pixel != pictures[0][0]));
            if differences(&pictures).count() > STRAY_PIXELS {
                failures.push(seed);
                println!("seed {seed}, shrunk:\n{}", shrunk(seed, steps, &mut device));
                break;
            }
        }
    }
    println!("{compared} pictures, of which {showing} show something");
    assert!(failures.is_empty(), "the pictures of these seeds differ: {failures:?}");
    assert!(showing * 2 > compared && compared > seeds(10).end as usize);
}

fn compare_state(gl: &mut Twin) {
    QUERIES.into_iter().chain(SWITCHES).for_each(|name| gl.get_float(name));
    for light in LIGHTS {
        (AMBIENT..=QUADRATIC_ATTENUATION).for_each(|name| gl.get_light(light, name));
    }
    for name in PARTS.into_iter().chain([SHININESS]) {
        FACES.into_iter().for_each(|face| gl.get_material(face, name));
    }
    let arguments = [0, 1, 2, 8, 9, 10].map(|it| [SOURCE0_RGB + it, OPERAND0_RGB + it]);
    [TEXTURE_ENV_MODE, TEXTURE_ENV_COLOR, COMBINE_RGB, COMBINE_ALPHA, RGB_SCALE, ALPHA_SCALE]
        .iter()
        .chain(arguments.as_flattened())
        .for_each(|&name| gl.get_tex_env(TEXTURE_ENV, name));
    for coordinate in S..=Q {
        (TEXTURE_GEN_MODE..=EYE_PLANE).for_each(|name| gl.get_tex_gen(coordinate, name));
    }
    for target in TARGETS {
        (TEXTURE_MAG_FILTER..=TEXTURE_WRAP_T).for_each(|name| gl.get_tex_parameter(target, name));
    }
    [CLIP_PLANE0, CLIP_PLANE5].into_iter().for_each(|plane| gl.get_clip_plane(plane));
}

#[test]
fn initial_state_is_the_drivers() {
    compare_state(&mut Twin::new());
}

#[test]
fn random_calls_leave_the_drivers_state_and_error_codes() {
    let mut codes = std::collections::BTreeSet::new();
    for seed in seeds(20) {
        let (mut dice, mut gl) = start(seed);
        for _ in 0..10 {
            (0..40).for_each(|_| dice.change_state(&mut gl));
            let calls = gl.listing.len();
            compare_state(&mut gl);
            gl.listing.truncate(calls);
        }
        codes.extend(gl.errors);
    }
    assert!(codes.is_superset(&[INVALID_ENUM, INVALID_VALUE, INVALID_OPERATION].into()));
}
