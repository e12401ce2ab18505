//! Animations, insets and tiles, and what happens with no display.

use std::fs::File;
use std::io::BufReader;

use image::codecs::gif::GifDecoder;
use image::{AnimationDecoder, GenericImageView, RgbaImage};

use crate::program::{Desk, alike, is_colored};
use crate::yard::QUICK;

fn frames(yard: &Desk, count: usize) -> Vec<RgbaImage> {
    assert!(!yard.path(&format!("f-{count:04}.png")).exists());
    (0..count).map(|frame| yard.image(&format!("f-{frame:04}.png"))).collect()
}

#[test]
fn frames_are_spread_over_the_tour() {
    let (yard, flags) = (Desk::with_yard(), format!("yard.toml {QUICK} --style plain"));
    yard.ok(&format!("render {flags} --frames 4 -o f.png"));
    // The tour has two legs of four seconds.
    for (frame, seconds) in frames(&yard, 4).iter().zip([0, 2, 4, 6]) {
        assert!(*frame == yard.render(&format!("{flags} --time {seconds}")), "at {seconds} s");
    }
}

#[test]
fn a_turntable_fills_the_frame_and_never_leaves_it() {
    let yard = Desk::with_yard();
    for (width, height) in [(200, 60), (80, 200)] {
        let flags =
            format!("--light 1,1,1 --style plain --background none --size {width}x{height}");
        yard.ok(&format!("render yard.obj {flags} --frames 16 -o f.png"));
        let frames = frames(&yard, 16);
        assert!(frames.windows(2).all(|pair| pair[0] != pair[1]));
        let share = |at: u32, side: u32| (2.0 * (at as f32 + 0.5) / side as f32 - 1.0).abs();
        let solid =
            frames.iter().flat_map(RgbaImage::enumerate_pixels).filter(|pixel| pixel.2[3] > 0);
        let reach =
            solid.map(|(x, y, _)| share(x, width).max(share(y, height))).fold(0.0, f32::max);
        assert!((0.8..0.95).contains(&reach), "{reach} of {width}x{height}");
    }
}

#[test]
fn a_gif_loops_from_the_before_to_the_after() {
    let (yard, flags) = (Desk::with_yard(), format!("yard.toml {QUICK} --style gem"));
    yard.ok(&format!("render {flags} --frames 3 --fps 10 --path still --transition -o f.gif"));
    let bytes = std::fs::read(yard.path("f.gif")).unwrap();
    assert!(
        bytes.windows(16).any(|block| block == b"NETSCAPE2.0\x03\x01\0\0\0"),
        "it loops for ever"
    );
    let decoder = GifDecoder::new(BufReader::new(File::open(yard.path("f.gif")).unwrap())).unwrap();
    let frames = decoder.into_frames().collect_frames().unwrap();
    assert_eq!(
        Vec::from_iter(frames.iter().map(|frame| frame.delay().numer_denom_ms())),
        [(100, 1); 3]
    );
    let color = |frame: usize| -> u32 {
        frames[frame].buffer().pixels().map(|pixel| u32::from(pixel[0].abs_diff(pixel[2]))).sum()
    };
    assert!(color(0) > color(1) && color(1) > 0);
    assert!(*frames[2].buffer() == yard.render(&flags));
}

#[test]
fn frames_are_named_by_a_pattern_or_go_into_a_folder() {
    let (yard, flags) =
        (Desk::with_yard(), "yard.obj --light 1,1,1 --style plain --size 8x8 --frames 2");
    std::fs::create_dir(yard.path("film")).unwrap();
    for (output, last) in
        [("a%02db.png", "a01b.png"), ("%d.bmp", "1.bmp"), ("film", "film/0001.png")]
    {
        yard.ok(&format!("render {flags} -o {output}"));
        assert_eq!(yard.image(last).dimensions(), (8, 8));
    }
    assert!(yard.refusal(&format!("render {flags} -o missing/")).contains("no folder missing"));
    assert!(yard.refusal(&format!("render {flags} --path tour -o f.png")).contains("no tour"));
}

#[test]
fn an_inset_shows_the_before_in_one_corner() {
    let (yard, flags) = (Desk::with_yard(), format!("yard.toml {QUICK} --style gem"));
    let (with, without) = (yard.render(&format!("{flags} --inset")), yard.render(&flags));
    let changed = with.enumerate_pixels().filter(|&(x, y, pixel)| pixel != without.get_pixel(x, y));
    assert!(changed.clone().all(|(x, y, _)| x > 200 && y > 150));
    assert!(changed.filter(|pixel| is_colored(pixel.2)).count() > 500);
    assert_eq!(
        yard.render("yard.toml --light 1,1,1 --style gem --size 1x1 --inset").dimensions(),
        (1, 1)
    );
}

#[test]
fn tiles_leave_no_seams_in_strokes_or_lines() {
    let (yard, flags) = (Desk::with_yard(), "yard.toml --light 1,1,0.4 --size 501x333 --outline 3");
    let whole = yard.render(flags);
    assert!(whole.view(200, 100, 100, 100).pixels().any(|pixel| pixel.2[0] == 0));
    assert!(alike(&whole, &yard.render(&format!("{flags} --tile 75"))));
}

#[test]
#[cfg(target_os = "linux")]
fn with_no_display_there_is_a_new_picture_but_no_window() {
    let (yard, flags) = (Desk::with_yard(), format!("yard.toml {QUICK} --style gem"));
    yard.save("inkstage.png", "someone's work");
    // Only EGL can draw with no display.
    let devices = crate::program::outcome(yard.command("info").env("INKSTAGE_EGL_DEVICE", "99"));
    if devices.errors.contains("has none") {
        assert!(yard.refusal(&flags).contains("EGL has no device, and GLX has no display"));
    } else {
        assert!(yard.ok(&flags).trim_end().ends_with("/inkstage-2.png"));
        assert!(yard.image("inkstage-2.png") == yard.render(&flags));
    }
    assert_eq!(std::fs::read(yard.path("inkstage.png")).unwrap(), b"someone's work");

    let error = yard.refusal(&format!("view {flags}"));
    assert!(error.contains("no display") && error.lines().count() == 1, "{error}");
}
