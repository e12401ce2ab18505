//! One shader's text, which declares each name as the code first asks for it.

use super::Glsl;
use super::uniform::Uniform;
use crate::backend::mesh::{
    COLOR, COORDS, FOG, LAST_NORMAL, LAST_POSITION, NORMAL, POSITION, SECONDARY,
};

/// The name of the attribute at a location.
pub(super) fn attribute_name(slot: usize) -> String {
    match slot {
        POSITION => "a_position".into(),
        NORMAL => "a_normal".into(),
        COLOR => "a_color".into(),
        SECONDARY => "a_secondary".into(),
        FOG => "a_fog".into(),
        LAST_POSITION => "a_last_position".into(),
        LAST_NORMAL => "a_last_normal".into(),
        _ => format!("a_coords{}", slot - COORDS),
    }
}

/// Adds a formatted line to the body of `main`.
macro_rules! code {
    ($source:expr, $($format:tt)*) => {{
        let line = format!($($format)*);
        $source.line(&line);
    }};
}
pub(super) use code;

/// How a vertex shader finds a vertex's place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Position {
    /// By a matrix of its own.
    Own,
    /// By `ftransform`, which alone is promised to give the depths that fixed function gives.
    FixedFunction,
}

pub(super) struct Source {
    pub(super) dialect: Glsl,
    is_fragment: bool,
    position: Position,
    extensions: Vec<&'static str>,
    declarations: Vec<String>,
    functions: Vec<&'static str>,
    body: String,
    pub(super) uniforms: Vec<Uniform>,
    pub(super) attributes: Vec<usize>,
}

impl Source {
    pub(super) fn vertex(dialect: Glsl, position: Position) -> Self {
        Self {
            dialect,
            is_fragment: false,
            position,
            extensions: Vec::new(),
            declarations: Vec::new(),
            functions: Vec::new(),
            body: String::new(),
            uniforms: Vec::new(),
            attributes: Vec::new(),
        }
    }

    pub(super) fn fragment(dialect: Glsl) -> Self {
        Self { is_fragment: true, ..Self::vertex(dialect, Position::Own) }
    }

    pub(super) fn declare(&mut self, declaration: String) {
        add_once(&mut self.declarations, declaration);
    }

    pub(super) fn extension(&mut self, name: &'static str) {
        add_once(&mut self.extensions, name);
    }

    pub(super) fn function(&mut self, text: &'static str) {
        add_once(&mut self.functions, text);
    }

    pub(super) fn uniform(&mut self, uniform: Uniform) -> Uniform {
        self.uniform_of(uniform.kind(), uniform)
    }

    pub(super) fn uniform_of(&mut self, kind: &str, uniform: Uniform) -> Uniform {
        add_once(&mut self.uniforms, uniform);
        self.declare(format!("uniform {kind} {uniform};"));
        uniform
    }

    pub(super) fn attribute(&mut self, slot: usize) -> String {
        let name = attribute_name(slot);
        let keyword = if self.dialect.is_modern() { "in" } else { "attribute" };
        let kind = if matches!(slot, NORMAL | LAST_NORMAL) { "vec3" } else { "vec4" };
        add_once(&mut self.attributes, slot);
        if slot == POSITION && self.position == Position::FixedFunction {
            // It is the same as attribute 0, and a program may not read both.
            return "gl_Vertex".into();
        }
        self.declare(format!("{keyword} {kind} {name};"));
        name
    }

    /// Declares the varying `v_NAME`, and returns that name. Old dialects have no `flat`.
    pub(super) fn varying(&mut self, flat: bool, kind: &str, name: &str) -> String {
        let keyword = match (self.dialect.is_modern(), flat, self.is_fragment) {
            (false, ..) => "varying",
            (_, false, false) => "out",
            (_, false, true) => "in",
            (_, true, false) => "flat out",
            (_, true, true) => "flat in",
        };
        self.declare(format!("{keyword} {kind} v_{name};"));
        format!("v_{name}")
    }

    pub(super) fn line(&mut self, line: &str) {
        self.body.extend(["    ", line, "\n"]);
    }

    /// Sets what follows apart, under a comment.
    pub(super) fn section(&mut self, comment: &str) {
        if !self.body.is_empty() {
            self.body.push('\n');
        }
        self.line(&format!("// {comment}"));
    }

    pub(super) fn text(&self) -> String {
        let mut text = String::from(match (self.position, self.dialect) {
            (Position::FixedFunction, Glsl::V330) => "#version 330 compatibility\n",
            (_, dialect) => dialect.version_line(),
        });
        text.extend(self.extensions.iter().flat_map(|name| ["#extension ", name, " : require\n"]));
        if self.is_fragment {
            text += self.dialect.precision();
        }
        text.push('\n');
        let (uniforms, others): (Vec<_>, Vec<_>) =
            self.declarations.iter().partition(|line| line.starts_with("uniform"));
        text.extend(uniforms.into_iter().chain(others).flat_map(|line| [line.as_str(), "\n"]));
        text.extend(self.functions.iter().flat_map(|function| ["\n", function]));
        text + "\nvoid main() {\n" + &self.body + "}\n"
    }
}

fn add_once<T: PartialEq>(list: &mut Vec<T>, item: T) {
    if !list.contains(&item) {
        list.push(item);
    }
}
