//! Programs on EGL, which need no display.

use crate::program::Program;

fn program() -> Program {
    Program::new("egl.c", &["-lEGL", "-lOpenGL"], "")
}

#[test]
fn a_context_is_emulated_and_draws() {
    program().passes("draws");
}

#[test]
fn a_later_function_links_and_is_refused_with_one_report() {
    let printed = program().run("calls_a_later_function", &[]);
    assert_eq!(
        printed.reports(),
        ["unsupported: glCreateProgram, which is not part of OpenGL 1.5"]
    );
}

#[test]
fn explain_gives_each_note_once_and_a_summary() {
    let program = program();
    let errors = program.run("makes_mistakes", &[("EXPLAIN", "1")]).errors;
    for line in [
        "note: LIGHTING is enabled but no light is",
        "note: shade_model was refused",
        "2 x glUseProgram",
    ] {
        assert_eq!(errors.matches(line).count(), 1, "{line} in {errors}");
    }
    assert_eq!(program.run("makes_mistakes", &[]).reports().len(), 1);
}

#[test]
fn a_card_sets_the_limits_that_the_program_sees() {
    assert_eq!(program().run("prints_units", &[("CARD", "radeon7000")]).out, "3");
}

#[test]
fn each_thing_that_a_card_lacks_is_named_once() {
    let printed = program().run("exceeds_an_old_card", &[("CARD", "gdi")]);
    let reports = printed.reports();
    assert!(
        matches!(reports[..], [a, b] if a.contains("blending") && b.contains("stencil")),
        "{reports:?}"
    );
}

#[test]
fn core_and_es_contexts_are_the_drivers_own() {
    assert_eq!(
        program().run("asks_for_core_and_es", &[]).reports(),
        ["OpenGL 3.2", "OpenGL ES 2.0"]
            .map(|it| format!("the program asked for {it}, which runs on the real driver"))
    );
}

#[test]
fn later_context_can_be_refused_as_an_old_driver_would() {
    assert_eq!(
        program().run("falls_back", &[("ONLY_GL1", "1")]).reports(),
        ["the program asked for OpenGL 3.0, which --only-gl1 refuses"]
    );
}

#[test]
fn shared_objects_outlive_the_context_that_made_them() {
    program().passes("shares");
}

#[test]
fn destroying_a_context_leaves_the_current_ones_objects() {
    program().passes("destroys_a_stranger");
}

#[test]
fn shared_contexts_draw_on_several_threads_at_once() {
    program().passes("shares_among_threads");
}

#[test]
fn a_thread_loads_textures_while_the_first_context_waits_for_it() {
    let printed = program().run("loads_on_a_thread", &[]);
    assert!(printed.reports()[0].contains("current on another thread"), "{}", printed.errors);
}

#[test]
fn a_context_survives_a_fork_and_serves_exit_handlers() {
    program().passes("forks");
}

#[test]
fn each_name_loads_this_library_even_after_the_real_ones_are_loaded() {
    Program::new("loader.c", &["-ldl"], "").passes("");
}
