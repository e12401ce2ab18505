//! The real window, held against what `render` draws.

#![cfg(target_os = "linux")]

mod display;

use image::{GenericImageView, RgbaImage};
use inkstage::glam::Vec3;

use crate::map_writer::{archive, court_files};
use crate::program::{alike, is_colored};
use crate::yard::{LEVEL, QUICK};
use display::{Display, Saved, Window};

const GL_1_3: &[(&str, &str)] =
    &[("MESA_GL_VERSION_OVERRIDE", "1.3"), ("MESA_EXTENSION_MAX_YEAR", "2001")];
const GL_1_1: &[(&str, &str)] =
    &[("MESA_GL_VERSION_OVERRIDE", "1.1"), ("MESA_EXTENSION_MAX_YEAR", "1997")];

/// `render` antialiases in ways that a window cannot, so the two are compared without.
const ALIASED: &str = "--samples 1";

fn count(picture: &RgbaImage, holds: impl Fn([u8; 4]) -> bool) -> usize {
    picture.pixels().filter(|pixel| holds(pixel.0)).count()
}

/// The colour of keys' names and of the divider.
fn is_amber([red, green, blue, _]: [u8; 4]) -> bool {
    red > 200 && (150..210).contains(&green) && (60..100).contains(&blue)
}

fn has_error(picture: &RgbaImage) -> bool {
    count(picture, |[red, green, blue, _]| (130..150).contains(&red) && green < 30 && blue < 30)
        > 2000
}

fn top(picture: &RgbaImage, rows: u32) -> RgbaImage {
    picture.view(0, 0, picture.width(), rows).to_image()
}

fn has_status_line(picture: &RgbaImage) -> bool {
    let line = picture.view(0, picture.height() - 24, picture.width(), 24).to_image();
    let (ground, letters) =
        (count(&line, |pixel| pixel[1] < 40), count(&line, |pixel| pixel[1] > 150));
    ground > 5000 && letters > 100
}

/// Saves the picture, which must be the one in the window.
fn settle(window: &mut Window) -> Saved {
    let saved = window.save();
    window.shows(&saved.flags, |picture| alike(picture, &saved.picture));
    saved
}

fn keys_change_the_picture(display: &Display, has_glsl: bool) {
    let mut window = display.open(&format!("view yard.toml {QUICK} {ALIASED}"));
    let render = |flags: &str| display.yard.render(&format!("yard.toml {QUICK} {ALIASED} {flags}"));
    let (after, before) = (render(""), render("--style plain"));
    window.is_titled("inkstage: ink on combiner");
    window.shows("the status line", has_status_line);
    window.turns_to("u", &after);

    window.turns_to("Tab", &before);
    window.is_titled("inkstage: plain on");
    window.turns_to("Tab", &after);
    window.turns_to("2", &render("--style gem"));
    window.is_titled("inkstage: gem on");
    window.turns_to("1", &before);
    window.turns_to("3", &after);
    window.turns_to("g", &render("--shower-door"));
    window.turns_to("g", &after);
    window.turns_to("minus minus minus", &render("--exposure 0.5"));
    window.turns_to("equal equal equal", &after);
    window.turns_to(
        "bracketright bracketright bracketright bracketright",
        &render("--set spacing=10"),
    );
    window.turns_to("bracketleft bracketleft bracketleft bracketleft", &after);

    window.press("i");
    window.shows("the inset", |picture| {
        alike(&top(picture, 150), &top(&after, 150))
            && picture.pixels().filter(|pixel| is_colored(pixel)).count() > 500
    });
    window.turns_to("i", &after);
    window.press("h");
    window.shows("the keys", |picture| {
        count(picture, |pixel| pixel[2].saturating_sub(pixel[0]) > 4) > 20_000
    });
    window.turns_to("h", &after);

    window.press("t");
    window.shows("colour and ink at once", |picture| {
        picture.pixels().any(is_colored) && !alike(picture, &before)
    });
    window.shows("the end of the transition", |picture| *picture == after);

    keys_move_the_camera(&mut window, &after);
    if has_glsl {
        back_ends_compare(&mut window, &after);
    } else {
        window.press("b");
        window.shows("a refusal", has_error);
        window.press("c");
        window.until("another", |window| {
            (window.log("err").matches("no GLSL").count() == 2).then_some(())
        });
        window.is_titled("inkstage: ink on combiner -");
    }

    window.press("i g minus bracketleft w");
    let saved = window.save();
    assert!(saved.picture == display.yard.render(&saved.flags), "{}", saved.flags);
    window.quits();
}

fn keys_move_the_camera(window: &mut Window, first: &RgbaImage) {
    let (mut eye, target) = (Vec3::new(3.0, 2.0, 4.0), Vec3::new(0.0, 0.5, 0.0));
    let (ahead, right) = (Vec3::new(-0.6, 0.0, -0.8), Vec3::new(0.8, 0.0, -0.6));
    let ways =
        [("w", ahead), ("d", right), ("e", Vec3::Y), ("s", -ahead), ("a", -right), ("q", -Vec3::Y)];
    for (key, way) in ways {
        window.press(key);
        let moved = settle(window).point("--eye");
        assert!((moved - eye).normalize().abs_diff_eq(way, 0.01), "{key}: {eye} to {moved}");
        eye = moved;
    }

    let drag = "mousemove 100 100 mousedown 1 mousemove 140 100 mouseup 1";
    window.press("Return");
    window.send(drag);
    let (eye, walked) = (Vec3::new(3.0, 2.0, 4.0), settle(window));
    assert!(walked.point("--eye") == eye && (walked.point("--target") - target).dot(right) > 0.5);
    window.turns_to("Return o", first);
    window.send(drag);
    let orbited = settle(window);
    assert!(
        orbited.point("--target") == target && (orbited.point("--eye") - eye).dot(right) < -0.5
    );
    window.send("click 4");
    assert!(settle(window).point("--eye").distance(target) < 0.95 * eye.distance(target));

    window.turns_to("Return", first);
    window.press("space");
    window.until("the tour", |window| (window.save().point("--eye").x < 2.9).then_some(()));
    window.press("space");
    assert_eq!(settle(window).flags, settle(window).flags);
    window.press("Return");
    window.shows("the first view", |picture| alike(picture, first));
}

fn back_ends_compare(window: &mut Window, after: &RgbaImage) {
    window.press("b");
    window.is_titled("inkstage: ink on glsl");
    assert!(settle(window).flags.contains("--backend glsl"));
    window.press("c");
    window.shows("the divider", |picture| is_amber(picture.get_pixel(160, 200).0));
    window.send("mousemove 162 200 mousedown 1 mousemove 80 200 mouseup 1");
    let lower = |picture: &RgbaImage| picture.view(90, 40, 230, 60).to_image();
    window.shows("the divider to move", |picture| {
        is_amber(picture.get_pixel(80, 200).0) && alike(&lower(picture), &lower(after))
    });
    window.press("c");
    window.shows("the difference and its figures", |picture| {
        count(picture, |pixel| pixel[0] < 30) > 70_000 && count(&top(picture, 40), is_amber) > 20
    });
    window.turns_to("c", after);
}

fn saved_edits_reload(display: &Display) {
    let (yard, flags) = (&display.yard, format!("yard.toml {QUICK} {ALIASED}"));
    yard.save("yard.toml", &format!("style = 'plain'\n{LEVEL}"));
    let mut window = display.open(&flags);
    window.press("u");
    let mut last = yard.render(&flags);
    let mut follows = |window: &mut Window, what: &str| {
        let expected = yard.render(&flags);
        assert!(!alike(&last, &expected), "{what} changes nothing");
        last = window.shows(what, |picture| alike(picture, &expected));
        expected
    };

    yard.paint([20, 90, 255]);
    follows(&mut window, "a texture");
    yard.save("yard.toml", &format!("style = 'gem'\nscreen = 'clay.png'\n{LEVEL}"));
    follows(&mut window, "the level");
    yard.paint([250, 250, 250]);
    let good = follows(&mut window, "a screen");

    // One edit that cannot be read, and one that can be read but not drawn.
    for (edit, error) in [("stile = 'gem'", "unknown key"), ("screen = 'dost'", "no screen named")]
    {
        yard.save("yard.toml", &format!("{edit}\n{LEVEL}"));
        window.until(error, |window| window.log("err").contains(error).then_some(()));
        window.shows(error, |picture| {
            has_error(picture) && alike(&top(picture, 110), &top(&good, 110))
        });
    }
    yard.save("yard.toml", LEVEL);
    follows(&mut window, "the mended level");
    window.quits();
}

#[test]
#[ignore = "needs Xvfb"]
fn each_key_changes_the_picture() {
    keys_change_the_picture(&Display::new(&[]), true);
}

#[test]
#[ignore = "needs Xvfb"]
fn each_key_changes_the_picture_on_gl_1_3() {
    keys_change_the_picture(&Display::new(GL_1_3), false);
}

#[test]
#[ignore = "needs Xvfb"]
fn a_saved_edit_reloads_and_a_bad_one_keeps_the_scene() {
    saved_edits_reload(&Display::new(&[]));
}

#[test]
#[ignore = "needs Xvfb"]
fn a_saved_edit_reloads_and_a_bad_one_keeps_the_scene_on_gl_1_3() {
    saved_edits_reload(&Display::new(GL_1_3));
}

#[test]
#[ignore = "needs Xvfb"]
fn a_key_steps_through_a_maps_spawn_points() {
    let display = Display::new(&[]);
    display.yard.write("court.pk3", archive(&court_files()));
    let mut window = display.open("court.pk3 --size 320x240");
    for (keys, eye) in
        [("n", [0.0, 200.0, 50.0]), ("n", [-200.0, 0.0, 50.0]), ("shift+n", [0.0, 200.0, 50.0])]
    {
        window.press(keys);
        assert_eq!(window.save().point("--eye").to_array(), eye, "{keys}");
    }
    window.quits();
}

#[test]
#[ignore = "needs Xvfb"]
fn lights_flicker_until_paused() {
    let display = Display::new(&[]);
    let mut window = display.open(&format!("yard.toml --size 320x240 --style plain {ALIASED}"));
    window.press("u");
    let first = window.save().picture;
    window.shows("the flicker", |picture| {
        !has_status_line(picture) && !alike(&top(picture, 200), &top(&first, 200))
    });
    window.press("p");
    let saved = settle(&mut window);
    assert!(saved.picture == display.yard.render(&saved.flags), "{}", saved.flags);
    assert_eq!(settle(&mut window).flags, saved.flags);
    window.quits();
}

#[test]
#[ignore = "needs Xvfb"]
fn strokes_follow_the_scale_factor_and_the_picture_the_window() {
    let display = Display::new(&[("WINIT_X11_SCALE_FACTOR", "2")]);
    let flags = "yard.toml --light 1,1,0.4";
    let mut window = display.open(&format!("{flags} --size 160x120 --set spacing=5 --outline 2"));
    window.press("u");
    for (width, height) in [(320, 240), (611, 277), (150, 200)] {
        let expected = display
            .yard
            .render(&format!("{flags} --size {width}x{height} --set spacing=10 --outline 4"));
        window.resize(width, height);
        window.shows("the new size", |picture| alike(picture, &expected));
        assert!(window.save().picture == expected);
    }
    window.quits();
}

#[test]
#[ignore = "needs Xvfb"]
fn text_is_the_same_in_every_kind_of_context() {
    let mut first = None;
    for (driver, flags) in
        [(&[][..], "--gl core"), (&[], "--gl es"), (&[], "--card voodoo3"), (GL_1_1, "")]
    {
        let display = Display::new(driver);
        let mut window = display.open(&format!(
            "yard.toml --light 1,1,1 --size 700x400 --style plain {ALIASED} {flags}"
        ));
        window.press("u");
        let bare = settle(&mut window).picture;
        window.press("h");
        // The last row of the list is on show, so all of it is.
        let first = first.get_or_insert_with(|| {
            window.shows("the keys", |picture| {
                count(picture, is_amber) > 200
                    && picture.get_pixel(350, 325) != bare.get_pixel(350, 325)
            })
        });
        window.shows(flags, |picture| alike(picture, first));
        window.quits();
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn the_window_is_antialiased_by_default_and_so_is_the_saved_picture() {
    let (display, flags) = (Display::new(&[]), format!("yard.toml {QUICK} --style plain"));
    let [aliased, smooth] =
        [ALIASED, ""].map(|samples| display.yard.render(&format!("{flags} {samples}")));
    let error = |a: &RgbaImage, b: &RgbaImage| -> u32 {
        a.iter().zip(b.iter()).map(|(a, b)| u32::from(a.abs_diff(*b))).sum()
    };
    let is_smooth = |picture: &RgbaImage| 2 * error(picture, &smooth) < error(&aliased, &smooth);
    for api in ["compat", "core", "es"] {
        let mut window = display.open(&format!("{flags} --gl {api}"));
        window.press("u");
        window.shows(api, is_smooth);
        assert!(is_smooth(&window.save().picture), "{api}");
        window.quits();
    }
}

#[test]
#[ignore = "needs Xvfb"]
fn a_first_scene_that_does_not_load_ends_the_program() {
    let error = Display::new(&[]).yard.refusal("view missing.obj");
    assert!(error.contains("missing.obj") && error.lines().count() == 1, "{error}");
}

#[test]
#[ignore = "needs Xvfb"]
fn without_egl_render_draws_the_same_through_glx() {
    let mut display = Display::new(&[]);
    let square = "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n";
    display
        .yard
        .write("coplanar.obj", format!("{square}v 0 0 0\nv 2 0 0\nv 2 2 0\nv 0 2 0\nf 5 6 7 8\n"));
    // The Voodoo3 draws ink in several passes, which only a stencil keeps from being applied twice.
    let coplanar = "coplanar.obj --card voodoo3 --size 240x240 --eye 0.5,0.5,5 --target 0.5,0.5,0 --light 2,0,1";
    for flags in [&format!("yard.toml {QUICK} --style plain"), coplanar] {
        display.yard.environment.push(("INKSTAGE_EGL_DEVICE", "0".into()));
        let expected = display.yard.render(flags);
        display.yard.environment.pop();
        display.yard.environment.push(("__EGL_VENDOR_LIBRARY_FILENAMES", "/dev/null".into()));
        assert!(alike(&display.yard.render(flags), &expected), "{flags}");
        display.yard.environment.pop();
    }
}
