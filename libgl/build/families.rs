//! The calls that come in many counts and types, such as `glColor3ub` and `glVertex2fv`.

use crate::registry::Command;

struct Family {
    prefix: &'static str,
    /// The call on `Legacy`, where `V` is an array of the values as floats.
    call: &'static str,
    /// Whether integers are fractions of their range: table 2.9.
    is_normalized: bool,
    /// Whether it only sets a value of a vertex, and so touches nothing that contexts share.
    is_private: bool,
}

const fn widened(prefix: &'static str, call: &'static str, is_private: bool) -> Family {
    Family { prefix, call, is_normalized: false, is_private }
}

const fn normalized(prefix: &'static str, call: &'static str) -> Family {
    Family { prefix, call, is_normalized: true, is_private: true }
}

const FAMILIES: &[Family] = &[
    widened("glVertex", "vertex(V)", true),
    normalized("glColor", "color(V)"),
    normalized("glSecondaryColor", "secondary_color(V)"),
    widened("glIndex", "index(V[0])", true),
    widened("glFogCoord", "fog_coord(V[0])", true),
    normalized("glNormal", "normal(V)"),
    widened("glTexCoord", "tex_coord(V)", true),
    widened("glMultiTexCoord", "multi_tex_coord(a0, V)", true),
    widened("glRasterPos", "raster_pos(V)", false),
    widened("glWindowPos", "window_pos(V)", false),
];

/// The body of the entry point, if the command is of a family.
pub fn body(command: &Command) -> Option<String> {
    let (family, count) = FAMILIES.iter().find_map(|family| {
        let suffix = command.name.strip_prefix(family.prefix)?;
        let count = suffix.get(..1)?.parse::<usize>().ok();
        let letters = suffix[usize::from(count.is_some())..].trim_end_matches('v');
        let is_type = ["b", "ub", "s", "us", "i", "ui", "f", "d"].contains(&letters);
        is_type.then_some((family, count.unwrap_or(1)))
    })?;
    let last = command.parameters.len() - 1;
    let values = if command.name.ends_with('v') {
        format!("array::<_, {count}>(a{last})")
    } else {
        let names = Vec::from_iter((last + 1 - count..=last).map(|index| format!("a{index}")));
        format!("[{}]", names.join(", "))
    };
    let convert = if family.is_normalized { "normalized" } else { "widened" };
    let call = family.call.replace('V', &format!("{values}.map(Scalar::{convert})"));
    let enter = if family.is_private { "private" } else { "shared" };
    Some(format!("{enter}({:?}, |gl| gl.{call})", command.name))
}
