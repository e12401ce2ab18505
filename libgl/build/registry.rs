//! Reads the commands of Khronos's XML registries, which are regular enough to need no XML parser.

/// The type of a parameter or a result.
#[derive(Clone, Copy, PartialEq)]
pub struct Type {
    /// The Rust type that it is or points to. Handles, and pointers to opaque types, are `usize`.
    pub base: &'static str,
    /// How many pointers lead to `base`.
    pub pointers: usize,
    pub is_const: bool,
}

pub struct Parameter {
    pub name: &'static str,
    /// The name of its type in C.
    pub c_type: &'static str,
    pub kind: Type,
    /// The registry's name for the enums that it takes.
    pub group: Option<&'static str>,
}

pub struct Command {
    pub name: &'static str,
    pub result: Type,
    pub parameters: Vec<Parameter>,
    /// The command that this is another name for.
    pub alias: Option<&'static str>,
}

pub struct Registry(pub &'static str);

impl Registry {
    pub fn new(xml: &'static [u8]) -> Self {
        Self(str::from_utf8(xml).expect("the registry is UTF-8"))
    }

    pub fn commands(&self) -> Vec<Command> {
        let all = between(self.0, "<commands", "</commands>").expect("the registry has commands");
        all.split("</command>").filter_map(command).collect()
    }

    /// The commands of the versions whose names start with `prefix`.
    pub fn required_by(&self, prefix: &str) -> Vec<&'static str> {
        (self.0.split("<feature ").skip(1))
            .filter(|text| attribute(text, "name").is_some_and(|name| name.starts_with(prefix)))
            .filter_map(|text| text.split("</feature>").next())
            .flat_map(|text| text.split("<command ").skip(1))
            .filter_map(|text| attribute(text, "name"))
            .collect()
    }
}

pub fn between(text: &'static str, start: &str, end: &str) -> Option<&'static str> {
    Some(text.split_once(start)?.1.split_once(end)?.0)
}

/// An attribute of the tag that `text` starts within.
pub fn attribute(text: &'static str, name: &str) -> Option<&'static str> {
    between(text.split_once('>')?.0, &format!("{name}=\""), "\"")
}

fn command(text: &'static str) -> Option<Command> {
    let prototype = declaration(between(text, "<proto", "</proto>")?)?;
    let parameters = text.split("<param").skip(1);
    Some(Command {
        name: prototype.name,
        result: prototype.kind,
        parameters: parameters.filter_map(|it| declaration(it.split("</param>").next()?)).collect(),
        alias: between(text, "<alias name=\"", "\""),
    })
}

fn declaration(text: &'static str) -> Option<Parameter> {
    let (before, rest) = text.split_once('>')?.1.split_once("<name>")?;
    let (name, after) = rest.split_once("</name>")?;
    let untagged = || before.trim_start_matches("const ").split('*').next().map(str::trim);
    let c_type = between(before, "<ptype>", "</ptype>").or_else(untagged)?;
    let pointers = before.matches('*').count() + after.matches('[').count();
    let is_const = before.starts_with("const");
    let kind = match number(c_type) {
        Some(base) => Type { base, pointers, is_const },
        None => Type { base: "usize", pointers: 0, is_const },
    };
    Some(Parameter { name, c_type, kind, group: attribute(text, "group") })
}

/// The Rust type of a C type that is no handle.
fn number(c_type: &str) -> Option<&'static str> {
    Some(match c_type {
        "void" => "c_void",
        "char" | "GLchar" | "GLcharARB" => "c_char",
        "GLbyte" => "i8",
        "GLubyte" | "GLboolean" => "u8",
        "GLshort" => "i16",
        "GLushort" | "GLhalfNV" => "u16",
        "GLint" | "GLsizei" | "GLfixed" | "GLclampx" | "EGLint" => "i32",
        "int" | "int32_t" | "Bool" | "Status" => "i32",
        "GLuint" | "GLenum" | "GLbitfield" | "GLhandleARB" => "u32",
        "unsigned int" | "EGLBoolean" | "EGLenum" | "GLXVideoDeviceNV" => "u32",
        "GLint64" | "GLint64EXT" | "int64_t" => "i64",
        "GLuint64" | "GLuint64EXT" | "EGLTime" => "u64",
        "GLintptr" | "GLintptrARB" | "GLsizeiptr" | "GLsizeiptrARB" => "isize",
        "GLfloat" | "GLclampf" | "float" => "f32",
        "GLdouble" | "GLclampd" => "f64",
        _ => return None,
    })
}

impl std::fmt::Display for Type {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        if (self.base, self.pointers) == ("c_void", 0) {
            return f.write_str("()");
        }
        let pointer = if self.is_const { "*const " } else { "*mut " };
        write!(f, "{}{}", pointer.repeat(self.pointers), self.base)
    }
}

impl Command {
    /// `a0, a1`
    pub fn arguments(&self) -> String {
        self.list(|index, _| format!("a{index}"))
    }

    /// `u32, f32`
    pub fn types(&self) -> String {
        self.list(|_, kind| kind.to_string())
    }

    /// `(a0: u32, a1: f32) -> ()`
    pub fn signature(&self) -> String {
        format!("({}) -> {}", self.list(|index, kind| format!("a{index}: {kind}")), self.result)
    }

    fn list(&self, item: impl Fn(usize, Type) -> String) -> String {
        let items = self.parameters.iter().enumerate().map(|(index, it)| item(index, it.kind));
        Vec::from_iter(items).join(", ")
    }
}
