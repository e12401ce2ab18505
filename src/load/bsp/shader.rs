//! A shader, as far as it bears on a still picture. What is not understood is skipped.

use std::f32::consts::TAU;

use glam::{Affine2, Vec2, Vec3, Vec4};

use super::game::normalized;
use super::tokens::{Token, Tokens, number};

/// The game draws no more stages than this.
pub(super) const MOST_STAGES: usize = 8;
/// The height of clouds where a sky gives none.
const CLOUD_HEIGHT: f32 = 512.0;
/// The moments at which a wave is sampled for its mean.
const WAVE_SAMPLES: usize = 16;

#[derive(Default)]
pub(super) struct Shader {
    pub stages: Vec<Stage>,
    pub cull: Cull,
    pub sky: Option<SkyParms>,
    pub sprite: Option<Sprite>,
    /// Where `deformVertexes move` has put it at time 0.
    pub offset: Vec3,
    pub is_decal: bool,
    pub is_portal: bool,
    pub no_draw: bool,
    pub no_lightmap: bool,
}

/// The side that is not drawn. The game's scripts call the sides by the opposite names.
#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum Cull {
    #[default]
    Back,
    Front,
    Neither,
}

#[derive(Clone)]
pub(super) struct SkyParms {
    /// What the names of the six images start with.
    pub far_box: Option<String>,
    pub cloud_height: f32,
}

impl Default for SkyParms {
    fn default() -> Self {
        Self { far_box: None, cloud_height: CLOUD_HEIGHT }
    }
}

/// How a square turns to face the eye.
#[derive(Clone, Copy)]
pub(super) enum Sprite {
    Freely,
    AboutLongAxis,
}

#[derive(Clone)]
pub(super) struct Stage {
    pub map: Map,
    pub clamp: bool,
    pub coords: Coords,
    pub transform: Affine2,
    /// The factors of its colour and of what is there already.
    pub blend: [Factor; 2],
    pub color: Vec4,
    pub vertex_color: Option<FromVertex>,
    pub vertex_alpha: Option<FromVertex>,
    pub test: Option<AlphaTest>,
    pub writes_depth: bool,
    /// Whether it is drawn only where an earlier stage wrote depth.
    pub at_equal_depth: bool,
    is_detail: bool,
}

#[derive(Clone, PartialEq)]
pub(super) enum Map {
    /// By its normalized name.
    Image(String),
    Lightmap,
    White,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Coords {
    Texture,
    Lightmap,
    Environment,
    /// The dot products of the position with these.
    Projected([Vec3; 2]),
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum FromVertex {
    Straight,
    Inverted,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum AlphaTest {
    AboveZero,
    BelowHalf,
    AtLeastHalf,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Factor {
    Zero,
    One,
    Source,
    InverseSource,
    Destination,
    InverseDestination,
    Alpha,
    InverseAlpha,
}

pub(super) const REPLACE: [Factor; 2] = [Factor::One, Factor::Zero];
pub(super) const BLEND: [Factor; 2] = [Factor::Alpha, Factor::InverseAlpha];
const FILTER: [Factor; 2] = [Factor::Destination, Factor::Zero];

impl Shader {
    /// What a name with no definition means: the image of that name, lit.
    pub fn implicit(name: &str) -> Self {
        let light = Stage { blend: FILTER, ..Stage::new(Map::Lightmap) };
        Self { stages: vec![Stage::new(Map::Image(name.into())), light], ..Self::default() }
    }

    /// `body` runs from the shader's first brace to its last.
    pub fn parse(body: &str) -> Self {
        let (mut shader, mut tokens) = (Self::default(), Tokens::new(body));
        tokens.next();
        while let Some(token) = tokens.next() {
            match token {
                Token::Word(keyword) => shader.read(keyword, &mut Arguments(&mut tokens)),
                Token::Close => break,
                Token::Open => {
                    // A detail stage adds grain from close by, unless there is nothing under it.
                    let count = shader.stages.len();
                    let is_wanted =
                        |it: &Stage| count < MOST_STAGES && (count == 0 || !it.is_detail);
                    shader.stages.extend(Stage::parse(&mut tokens).filter(is_wanted));
                }
            }
        }
        shader
    }

    fn read(&mut self, keyword: &str, arguments: &mut Arguments) {
        match keyword.to_ascii_lowercase().as_str() {
            "cull" => {
                self.cull = match arguments.word().as_str() {
                    "none" | "disable" | "twosided" => Cull::Neither,
                    "back" | "backside" | "backsided" => Cull::Front,
                    _ => Cull::Back,
                }
            }
            "surfaceparm" => match arguments.word().as_str() {
                "nodraw" => self.no_draw = true,
                "nolightmap" => self.no_lightmap = true,
                "sky" => drop(self.sky.get_or_insert_default()),
                _ => {}
            },
            "skyparms" => {
                let (name, height) = (arguments.word(), arguments.number());
                // `full` and `half` are left from an older syntax, and name no images.
                let is_box = !matches!(name.as_str(), "" | "-" | "full" | "half");
                self.sky = Some(SkyParms {
                    far_box: is_box.then(|| normalized(&name)),
                    cloud_height: if height > 0.0 { height } else { CLOUD_HEIGHT },
                });
            }
            "deformvertexes" => match arguments.word().as_str() {
                "autosprite" => self.sprite = Some(Sprite::Freely),
                "autosprite2" => self.sprite = Some(Sprite::AboutLongAxis),
                "move" => self.offset += Vec3::from(arguments.numbers()) * arguments.wave().at(0.0),
                _ => arguments.skip(),
            },
            "polygonoffset" => self.is_decal = true,
            "portal" => self.is_portal = true,
            "sort" => self.is_portal |= arguments.word() == "portal",
            _ => arguments.skip(),
        }
    }
}

impl Stage {
    fn new(map: Map) -> Self {
        Self {
            map,
            clamp: false,
            coords: Coords::Texture,
            transform: Affine2::IDENTITY,
            blend: REPLACE,
            color: Vec4::ONE,
            vertex_color: None,
            vertex_alpha: None,
            test: None,
            writes_depth: false,
            at_equal_depth: false,
            is_detail: false,
        }
    }

    /// Reads up to the closing brace. A stage with no map draws nothing.
    fn parse(tokens: &mut Tokens) -> Option<Self> {
        let (mut stage, mut map, mut has_alpha) = (Self::new(Map::White), None, false);
        while let Some(Token::Word(keyword)) = tokens.next() {
            let (keyword, arguments) = (keyword.to_ascii_lowercase(), &mut Arguments(tokens));
            match keyword.as_str() {
                "map" | "clampmap" => (map, stage.clamp) = (arguments.map(), keyword == "clampmap"),
                "animmap" => {
                    let _frames_a_second = arguments.number();
                    map = arguments.map();
                    arguments.skip();
                }
                "blendfunc" => stage.blend = arguments.blend(),
                "rgbgen" => stage.read_color(arguments),
                "alphagen" => {
                    stage.read_alpha(arguments);
                    has_alpha = true;
                }
                "alphafunc" => {
                    stage.test = match arguments.word().as_str() {
                        "gt0" => Some(AlphaTest::AboveZero),
                        "lt128" => Some(AlphaTest::BelowHalf),
                        "ge128" => Some(AlphaTest::AtLeastHalf),
                        _ => None,
                    }
                }
                "tcgen" | "texgen" => stage.coords = arguments.coords(),
                "tcmod" => stage.transform = arguments.transform() * stage.transform,
                "depthfunc" => stage.at_equal_depth = arguments.word() == "equal",
                "depthwrite" => stage.writes_depth = true,
                "detail" => stage.is_detail = true,
                _ => arguments.skip(),
            }
        }
        // The vertex's colour brings its alpha along.
        if !has_alpha && stage.vertex_color == Some(FromVertex::Straight) {
            stage.vertex_alpha = Some(FromVertex::Straight);
        }
        stage.writes_depth |= stage.blend == REPLACE;
        Some(Self { map: map?, ..stage })
    }

    fn read_color(&mut self, arguments: &mut Arguments) {
        let mut color = Vec3::ONE;
        match arguments.word().as_str() {
            "const" => color = Vec3::from(arguments.numbers()).saturate(),
            "wave" => color = Vec3::splat(arguments.wave().mean(|value| value.clamp(0.0, 1.0))),
            "vertex" | "exactvertex" | "lightingdiffuse" => {
                self.vertex_color = Some(FromVertex::Straight)
            }
            "oneminusvertex" => self.vertex_color = Some(FromVertex::Inverted),
            _ => {}
        }
        self.color = color.extend(self.color.w);
    }

    fn read_alpha(&mut self, arguments: &mut Arguments) {
        match arguments.word().as_str() {
            "const" => self.color.w = arguments.number().clamp(0.0, 1.0),
            "wave" => self.color.w = arguments.wave().mean(|value| value.clamp(0.0, 1.0)),
            "vertex" => self.vertex_alpha = Some(FromVertex::Straight),
            "oneminusvertex" => self.vertex_alpha = Some(FromVertex::Inverted),
            // A highlight is seen from few places.
            "lightingspecular" => self.color.w = 0.0,
            _ => {}
        }
    }

    /// Whether it holds the light. q3map2 writes shaders that name a lightmap's file.
    pub fn is_lightmap(&self) -> bool {
        self.map == Map::Lightmap || self.coords == Coords::Lightmap
    }

    /// Whether it leaves all that is under it, and so can only brighten.
    pub fn is_additive(&self) -> bool {
        self.blend[1] == Factor::One
    }

    /// Whether it hides all that is under it.
    pub fn is_opaque(&self) -> bool {
        self.blend == REPLACE && self.test.is_none() && !self.at_equal_depth
    }
}

struct Wave {
    form: String,
    /// The base, the amplitude, the phase and the frequency.
    numbers: [f32; 4],
}

impl Wave {
    fn at(&self, cycles: f32) -> f32 {
        let [base, amplitude, phase, _] = self.numbers;
        let phase = (phase + cycles).rem_euclid(1.0);
        let value = match self.form.as_str() {
            "square" => (0.5 - phase).signum(),
            "triangle" => 1.0 - (4.0 * (phase + 0.25).fract() - 2.0).abs(),
            "sawtooth" => phase,
            "inversesawtooth" => 1.0 - phase,
            "noise" => 0.0,
            _ => (TAU * phase).sin(),
        };
        base + amplitude * value
    }

    /// The mean over time of a function of it. A light that pulses may well be out at time 0.
    fn mean(&self, of: impl Fn(f32) -> f32) -> f32 {
        let step = if self.numbers[3] == 0.0 { 0.0 } else { 1.0 / WAVE_SAMPLES as f32 };
        let samples = (0..WAVE_SAMPLES).map(|at| of(self.at((at as f32 + 0.5) * step)));
        samples.sum::<f32>() / WAVE_SAMPLES as f32
    }
}

/// The rest of a keyword's line. What is missing is empty, or 0.
struct Arguments<'a, 'b>(&'a mut Tokens<'b>);

impl Arguments<'_, '_> {
    fn word(&mut self) -> String {
        self.0.argument().unwrap_or_default().to_lowercase()
    }

    fn skip(&mut self) {
        while self.0.argument().is_some() {}
    }

    fn number(&mut self) -> f32 {
        let words = std::iter::from_fn(|| self.0.argument());
        let mut bare = words.map(|word| word.trim_matches(['(', ')']));
        bare.find(|word| !word.is_empty()).map_or(0.0, number)
    }

    fn numbers<const N: usize>(&mut self) -> [f32; N] {
        std::array::from_fn(|_| self.number())
    }

    fn wave(&mut self) -> Wave {
        Wave { form: self.word(), numbers: self.numbers() }
    }

    fn map(&mut self) -> Option<Map> {
        match self.word().as_str() {
            "" => None,
            "$lightmap" => Some(Map::Lightmap),
            "$whiteimage" | "*white" => Some(Map::White),
            name => Some(Map::Image(normalized(name))),
        }
    }

    fn blend(&mut self) -> [Factor; 2] {
        // The framebuffer has no alpha, which reads as 1.
        let factor = |name: &str| match name {
            "gl_zero" | "gl_one_minus_dst_alpha" => Factor::Zero,
            "gl_src_color" => Factor::Source,
            "gl_one_minus_src_color" => Factor::InverseSource,
            "gl_dst_color" => Factor::Destination,
            "gl_one_minus_dst_color" => Factor::InverseDestination,
            "gl_src_alpha" => Factor::Alpha,
            "gl_one_minus_src_alpha" => Factor::InverseAlpha,
            _ => Factor::One,
        };
        match self.word().as_str() {
            "" => REPLACE,
            "add" => [Factor::One; 2],
            "filter" => FILTER,
            "blend" => BLEND,
            first => [factor(first), factor(&self.word())],
        }
    }

    fn coords(&mut self) -> Coords {
        match self.word().as_str() {
            "environment" => Coords::Environment,
            "lightmap" => Coords::Lightmap,
            "vector" => Coords::Projected([self.numbers().into(), self.numbers().into()]),
            _ => Coords::Texture,
        }
    }

    /// Scrolling and turning have not yet begun at time 0, and turbulence is left out.
    fn transform(&mut self) -> Affine2 {
        let transform = match self.word().as_str() {
            "scale" => Affine2::from_scale(self.numbers().into()),
            "transform" => Affine2::from_cols_array(&self.numbers()),
            "stretch" => {
                let shrink = self.wave().mean(f32::abs).recip();
                let centre = Vec2::splat(0.5 - 0.5 * shrink);
                Affine2::from_scale_angle_translation(Vec2::splat(shrink), 0.0, centre)
            }
            _ => {
                self.skip();
                Affine2::IDENTITY
            }
        };
        if transform.is_finite() { transform } else { Affine2::IDENTITY }
    }
}
