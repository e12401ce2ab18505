//! What the back end refuses of a hand-written program.

use inkstage::backend::{Bindings, Error, Value};
use inkstage::pipeline::Raster;

use super::*;
use crate::rig::square;

const VERTEX: &str = "attribute vec4 a_position; void main() { gl_Position = a_position; }";

#[test]
fn faults_are_errors_that_name_their_cause() {
    let [mut device, other] = [Api::Core; 2].map(|api| device(api, UVec2::splat(4)));
    let broken = device.program(VERTEX, "void main() {\n\n o_color = nothing;\n}").unwrap_err();
    assert!(
        matches!(&broken, Error::Shader(log) if log.starts_with("0:3(") && log.contains("nothing")),
        "{broken}"
    );

    let white = "void main() { o_color = vec4(1.0); }";
    let reads =
        "uniform sampler2D u_texture1; void main() { o_color = texture2D(u_texture1, vec2(0.0)); }";
    let colored =
        "attribute vec4 a_position, a_color; void main() { gl_Position = a_position * a_color; }";
    for (program, expected) in [
        (device.program(VERTEX, reads), Error::Unbound(1)),
        (device.program(colored, white), Error::NoAttribute("a_color".into())),
        (other.program(VERTEX, white), Error::Foreign("program")),
    ] {
        let mut program = program.unwrap();
        assert!(!program.set("u_absent", Value::Float(1.0)));
        let drawn =
            device.frame().run(&mut program, &Raster::default(), &square(), &Bindings::default());
        assert_eq!(drawn, Err(expected));
    }
}
