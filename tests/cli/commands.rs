//! What each command prints, writes and refuses.

use image::{GrayImage, Luma, Rgba, RgbaImage};

use crate::program::{Desk, Outcome, outcome};

#[track_caller]
fn assert_refused(outcome: &Outcome, words: &[&str]) {
    let Outcome { status, out, errors } = outcome;
    let own: Vec<&str> = errors.lines().filter(|line| line.starts_with("error: ")).collect();
    assert!(*status == 2 && out.is_empty() && own.len() == 1, "exit {status}: {out}{errors}");
    assert!(words.iter().all(|word| errors.contains(word)), "{words:?} are not all in: {errors}");
}

#[test]
fn missing_or_broken_file_is_named() {
    let desk = Desk::new();
    desk.write("broken.obj", "v 0 0 0\nv 1 0 0\nf 1 2 9\n");
    assert_refused(&desk.run("render gone.obj -o a.png"), &["gone.obj", "check the path"]);
    assert_refused(&desk.run("render broken.obj -o a.png"), &["broken.obj:3"]);
    assert!(!desk.path("a.png").exists());
}

#[test]
#[cfg(target_os = "linux")]
fn no_gl_at_all_names_the_packages() {
    let desk = Desk::new();
    let mut command = desk.command("render square.obj -o a.png");
    command.env("__EGL_VENDOR_LIBRARY_FILENAMES", "/dev/null").env_remove("DISPLAY");
    let words = ["no OpenGL driver", "EGL has no device", "GLX", "libegl1", "libgl1-mesa-dri"];
    assert_refused(&outcome(&mut command), &words);
}

#[test]
#[cfg(target_os = "linux")]
fn egl_device_is_chosen_by_its_number() {
    let desk = Desk::new();
    let on = |device| outcome(desk.command("info").env("INKSTAGE_EGL_DEVICE", device));
    assert_refused(&on("gpu"), &["INKSTAGE_EGL_DEVICE", "`gpu` is not the number of one"]);
    let past_the_last = on("99");
    assert_refused(&past_the_last, &["`99` is not the number of one; EGL has "]);
    // The choice must hold even where GLX could take over.
    assert_eq!(on("0").status == 0, past_the_last.errors.contains("EGL has 0 ("));
}

#[test]
#[cfg(target_os = "linux")]
fn driver_with_only_a_core_context_is_not_taken_for_another() {
    let mut desk = Desk::new();
    desk.environment.push(("MESA_GL_VERSION_OVERRIDE", "4.1FC".into()));
    assert_eq!(desk.json("info")["gl"], "core");
    assert_refused(&desk.run("compare square.obj --gl compat"), &["no compatibility context"]);
    for words in ["compare square.obj", "render square.obj -o a.png --card tnt2"] {
        let refusal = desk.refusal(words);
        assert!(refusal.contains("another driver") && !refusal.contains("--gl"), "{refusal}");
    }
}

#[test]
fn back_end_that_the_context_lacks_is_refused_with_the_way_out() {
    let desk = Desk::new();
    let render = |flags: &str| desk.run(&format!("render square.obj -o a.png {flags}"));
    assert_refused(
        &render("--gl core --backend combiner"),
        &["no texture combiners", "--gl compat"],
    );
    assert_refused(&render("--gl core --card tnt2"), &["no texture combiners"]);
    assert_refused(&render("--card gdi --backend glsl"), &["gdi has no shaders"]);
    assert_refused(
        &desk.run("compare square.obj --gl core"),
        &["no combiner back end", "--gl compat"],
    );
}

#[test]
fn bad_settings_say_what_is_valid() {
    let desk = Desk::new();
    let render = |flags: &str| desk.run(&format!("render square.obj -o a.png {flags}"));
    assert_refused(&render("--set spaceing=4"), &["spaceing", "spacing = 5", "paper"]);
    assert_refused(&render("--set spacing=0"), &["from 3 to 64"]);
    assert_refused(&render("--style gem --set threshold=soft"), &["smooth, sharp"]);
    assert_refused(&render("--screen hatchng"), &["did you mean `hatching`"]);
    desk.write(
        "level.toml",
        "version = 1\n[[model]]\nfile = 'square.obj'\n[settings]\nspacing = 99\n",
    );
    assert_refused(&desk.run("render level.toml -o a.png"), &["level.toml:5", "from 3 to 64"]);
}

#[test]
fn output_that_cannot_be_written_is_refused() {
    let desk = Desk::new();
    assert_refused(&desk.run("render square.obj -o nowhere/a.png"), &["no folder nowhere"]);
    assert_refused(&desk.run("render square.obj -o a.txt"), &["a.txt", ".png"]);
}

#[test]
fn info_gives_the_back_end_of_each_kind_of_context() {
    let desk = Desk::new();
    for (gl, backend) in [
        ("auto", "combiner"),
        ("core", "glsl"),
        #[cfg(target_os = "linux")]
        ("es", "glsl"),
    ] {
        assert_eq!(desk.json(&format!("info --gl {gl}"))["backend"], backend);
    }
    let geforce = desk.json("info --card geforce2");
    assert_eq!([&geforce["units"], &geforce["max_texture_size"], &geforce["passes"]], [2, 2048, 1]);
    assert!(desk.json("info --card gdi")["passes"].as_u64().unwrap() > 1);
}

#[test]
fn compare_writes_its_sheet_and_exits_by_its_tolerance() {
    let desk = Desk::new();
    let figures = desk.json("compare square.obj --size 300x200 -o sheet.png");
    assert!(figures["max_diff"].is_u64() && figures["differing_share"].as_f64().unwrap() <= 0.001);
    assert!(desk.image("sheet.png").width() > 900);
    // Split passes round to 8 bits before the gain of 4, which no tolerance of 0 forgives.
    let strict = "compare square.obj --size 300x200 --light 1,0,1 --card gdi --tolerance 0";
    assert_eq!(desk.run(strict).status, 1);
}

#[test]
fn bench_times_the_frames_asked_for() {
    let figures = Desk::new().json("bench square.obj --size 64x64 --frames 3");
    assert_eq!(figures["frames"], 3);
    assert!(figures["median_ms"].as_f64().unwrap() >= figures["min_ms"].as_f64().unwrap());
}

#[test]
fn background_is_the_colour_given_or_transparent() {
    let desk = Desk::new();
    let flags = "square.obj --size 64x64 --eye 0,0,6 --target 0,0,0 --light 0,0,1";
    for (background, corner) in [("102030", [16, 32, 48, 255]), ("none", [255, 255, 255, 0])] {
        let picture = desk.render(&format!("{flags} --background {background}"));
        assert_eq!([picture[(0, 0)].0, picture[(32, 32)].0], [corner, [255; 4]]);
    }
}

#[test]
fn same_input_gives_the_same_bytes_on_any_number_of_threads() {
    let desk = Desk::new();
    desk.write("solid.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 0 0 1\nv 2 0 2\nf 1 3 2\nf 1 2 4\nf 1 4 3\nf 2 3 4\nf 2 4 5\n");
    let [one, three] = ["1", "3"].map(|threads| {
        let mut command = desk.command("render solid.obj --size 200x150 -o a.png");
        let run = outcome(command.env("RAYON_NUM_THREADS", threads));
        assert_eq!(run.status, 0, "{}", run.errors);
        std::fs::read(desk.path("a.png")).unwrap()
    });
    assert!(one == three);
}

#[test]
fn three_layers_compose_with_the_earlier_darker_and_on_top() {
    let desk = Desk::new();
    for layer in 0..3 {
        // Each covers the one before, and one more column.
        let strokes =
            RgbaImage::from_fn(4, 4, |x, _| Rgba([0, 0, 0, if x <= layer { 255 } else { 0 }]));
        strokes.save(desk.path(&format!("{layer}.png"))).unwrap();
    }
    desk.ok("screen 0.png 1.png 2.png -o screen.png");
    let screen = desk.image("screen.png");
    assert_eq!([0, 1, 2, 3].map(|x| screen[(x, 0)][0]), [0, 85, 170, 255]);

    // With no light at all, the sharp and the smooth threshold still leave white as paper.
    let dark = "square.obj --style gem --screen screen.png --light 1,0,0 --size 4x4 --eye 0,0,1 --target 0,0,0 --fov 90";
    assert_eq!([0, 3].map(|x| desk.render(dark)[(x, 1)][0]), [0, 255]);
}

#[test]
fn preview_runs_from_white_to_black() {
    let desk = Desk::new();
    let stripes = GrayImage::from_fn(32, 32, |_, y| Luma([(y % 8 * 30) as u8]));
    stripes.save(desk.path("mine.png")).unwrap();
    for source in desk.ok("screen").lines().chain(["mine.png"]) {
        desk.ok(&format!("screen {source} --preview strip.png --size 200x200"));
        let strip = desk.image("strip.png");
        assert_eq!([strip[(0, 5)][0], strip[(199, 5)][0]], [255, 0], "{source}");
    }
}

#[test]
fn flags_for_a_preview_ask_for_one() {
    for flag in ["--size 64x64", "--spacing 4"] {
        assert_refused(
            &Desk::new().run(&format!("screen dots -o dots.png {flag}")),
            &["--preview"],
        );
    }
}

#[test]
fn a_screen_either_changes_the_picture_or_is_warned_of() {
    let desk = Desk::new();
    for style in inkstage::style::Style::ALL {
        let flags = format!("square.obj --style {style} --light 1,0,0.3 --size 256x256");
        let without = desk.render(&flags);
        let outcome = desk.run(&format!("render {flags} --screen heart -o with.png"));
        let warned = outcome.errors.contains(&format!("`{style}` takes no screen"));
        assert_eq!((outcome.status, warned), (0, desk.image("with.png") == without), "{style}");
    }
    let unknown = desk.run("render square.obj --style plain --screen haert -o out.png");
    assert_refused(&unknown, &["no screen named `haert`"]);
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = Desk::with_yard();
    let texture = std::fs::read(desk.path("clay.png")).unwrap();
    for command in [
        "render yard.obj --light 0,1,0 -o ./clay.png",
        "render square.obj --style gem --screen clay.png -o clay.png",
        "compare yard.obj --light 0,1,0 -o clay.png",
        "screen clay.png -o clay.png",
        "screen dots -o clay.png --preview clay.png",
    ] {
        assert_refused(&desk.run(command), &["clay.png", "also uses"]);
        assert_eq!(std::fs::read(desk.path("clay.png")).unwrap(), texture);
    }
    for (input, output) in [("clay.gif", "clay.gif"), ("clay-0001.png", "clay.png")] {
        desk.write(input, &texture);
        let command = format!("render square.obj --screen {input} --frames 2 -o {output}");
        assert_refused(&desk.run(&command), &[input, "also uses"]);
        assert_eq!(std::fs::read(desk.path(input)).unwrap(), texture);
    }
}

#[test]
fn misspelt_command_is_not_taken_for_a_file() {
    let desk = Desk::new();
    assert_refused(&desk.run("paint"), &["`paint`", "inkstage help"]);
    assert_refused(&desk.run("rendr square.obj -o out.png"), &["did you mean `render`?"]);
    assert_refused(&desk.run("--style gem render square.obj -o out.png"), &["comes first"]);
    assert_refused(&desk.run("square.obj -o out.png"), &["inkstage render"]);
}

#[test]
fn what_cannot_be_honoured_is_said() {
    let desk = Desk::new();
    assert_refused(&desk.run("screen stipple dots -o out.png"), &["`stipple`", "pattern"]);
    let one_sided = desk.run("compare square.obj --size 16x16 --backend glsl");
    assert!(one_sided.errors.contains("ignores --backend"), "{}", one_sided.errors);
    let quick = desk.run("render square.obj --size 16x16 --frames 2 --fps 60 -o out.gif");
    assert!(quick.status == 0 && quick.errors.contains("at 50"), "{}", quick.errors);
}

#[cfg(unix)]
#[test]
fn animation_that_is_killed_leaves_no_file() {
    let desk = Desk::new();
    let command = desk.command("render square.obj --size 64x64 --frames 1000000 -o out.gif");
    let mut command = assert_cmd::Command::from_std(command);
    command.timeout(std::time::Duration::from_secs(3)).assert().interrupted();
    assert_eq!(std::fs::read_dir(desk.path("")).unwrap().count(), 1);
}
