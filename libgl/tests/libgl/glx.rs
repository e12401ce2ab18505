//! Programs on GLX, each with an X server of its own.

use crate::program::{KINDS, Program};

fn program() -> Program {
    let mut program = Program::new("glx.c", &["-lGL", "-lX11"], "");
    program
        .wrapper
        .insert(0, env!("CARGO_MANIFEST_DIR").to_owned() + "/tests/programs/with-display");
    program
}

#[test]
#[ignore = "needs Xvfb"]
fn a_window_shows_what_is_swapped_at_any_size() {
    program().passes("swaps_and_resizes");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_single_buffered_window_shows_what_is_flushed() {
    program().passes("draws_single_buffered");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_double_buffered_context_can_share_with_a_single_buffered_one() {
    program().passes("shares_between_single_and_double");
}

#[test]
#[ignore = "needs Xvfb"]
fn two_windows_keep_their_own_pictures() {
    program().passes("draws_in_two_windows");
}

#[test]
#[ignore = "needs Xvfb"]
fn a_shared_context_can_leave_a_window_that_is_gone() {
    program().passes("destroys_a_window_before_its_context");
}

#[test]
#[ignore = "needs Xvfb"]
fn every_route_gives_an_emulated_context_up_to_1_5() {
    let program = program();
    for kind in KINDS {
        assert_eq!(
            program.run("makes_contexts_by_every_route", &[("GL", kind)]).reports(),
            ["the program asked for OpenGL 2.0, which runs on the real driver"]
        );
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn an_x_font_gives_the_pixels_that_xlib_draws() {
    program().passes("writes_as_xlib_does");
}
