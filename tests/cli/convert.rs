//! `convert` writes a level that draws as its source does.

use image::{Rgb, RgbImage};

use crate::program::{Desk, in_project};

/// A model whose texture lies outside its folder, under a name that TOML must quote.
fn desk_with_model() -> Desk {
    let desk = Desk::new();
    std::fs::create_dir(desk.path("source")).unwrap();
    let bricks =
        RgbImage::from_fn(32, 32, |x, y| Rgb([200 - (x % 8 * 20) as u8, 40 + (y * 5) as u8, 60]));
    bricks.save(desk.path("bricks.png")).unwrap();
    desk.write(
        "source/box.mtl",
        "newmtl Old \"red\" brick.1\nKd 0.9 0.8 0.7\nmap_Kd ../bricks.png\n",
    );
    let corners =
        "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nv 1 0 -1\nv 1 1 -1\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1\n";
    let faces = "usemtl Old \"red\" brick.1\nf 1/1 2/2 3/3 4/4\nf 2/1 5/2 6/3 3/4\n";
    desk.write("source/box.obj", format!("mtllib box.mtl\n{corners}{faces}"));
    desk
}

#[test]
fn converted_model_gives_the_same_picture_without_its_source() {
    let desk = desk_with_model();
    let styles =
        ["ink", "woodcut", "plain", "comic"].map(|style| format!("--size 240x160 --style {style}"));
    let before = styles.clone().map(|flags| desk.render(&format!("source/box.obj {flags}")));
    desk.ok("convert source/box.obj -o level");
    std::fs::remove_dir_all(desk.path("source")).unwrap();
    std::fs::remove_file(desk.path("bricks.png")).unwrap();
    for (flags, before) in styles.iter().zip(before) {
        assert!(desk.render(&format!("level/level.toml {flags}")) == before, "{flags}");
    }
}

#[test]
fn edits_to_the_grey_texture_and_the_screen_show() {
    let desk = desk_with_model();
    desk.ok("convert source/box.obj -o level");
    let mut last = desk.render("level/level.toml --size 240x160");
    for name in ["level/textures/Old--red--brick-1.png", "level/screens/hatching.png"] {
        let mut image = desk.image(name);
        assert!(image.pixels().all(|pixel| pixel[0] == pixel[1] && pixel[1] == pixel[2]), "{name}");
        image::imageops::invert(&mut image);
        image.save(desk.path(name)).unwrap();
        let before = std::mem::replace(&mut last, desk.render("level/level.toml --size 240x160"));
        assert!(before != last, "{name}");
    }
}

#[test]
fn gem_draws_the_stroke_layers_and_ink_the_outlines_if_asked() {
    let desk = desk_with_model();
    desk.ok("convert source/box.obj -o level");
    let text = std::fs::read_to_string(desk.path("level/level.toml")).unwrap();
    desk.write("level/detail.toml", text.replace("# detail = ", "detail = "));
    let views = ["level/level.toml --style gem", "level/detail.toml", "level/level.toml"];
    let draw = || views.map(|view| desk.render(&format!("{view} --size 240x160")));
    let (before, name) = (draw(), "level/strokes/Old--red--brick-1-0-outlines.png");
    let mut outlines = desk.image(name);
    let middle = outlines.height() / 2;
    outlines
        .rows_mut()
        .skip(middle as usize)
        .take(6)
        .flatten()
        .for_each(|texel| texel.0 = [0, 0, 0, 255]);
    outlines.save(desk.path(name)).unwrap();
    assert_eq!(
        Vec::from_iter(draw().iter().zip(&before).map(|(a, b)| a != b)),
        [true, true, false]
    );
}

#[test]
fn a_levels_lightmap_is_kept() {
    let desk = desk_with_model();
    desk.write("a.toml", "version = 1\n[[model]]\nfile = 'square.obj'\n[material.default]\nlightmap = 'bricks.png'\n");
    desk.ok("convert a.toml -o level");
    let flags = "--size 120x80 --style plain";
    assert!(
        desk.render(&format!("level/level.toml {flags}"))
            == desk.render(&format!("a.toml {flags}"))
    );
}

#[test]
fn nothing_is_overwritten_without_force() {
    let desk = desk_with_model();
    std::fs::create_dir(desk.path("level")).unwrap();
    desk.write("level/level.toml", "mine");
    let refusal = desk.run("convert source/box.obj -o level");
    assert!(refusal.status == 2 && refusal.errors.contains("--force"), "{}", refusal.errors);
    assert_eq!(std::fs::read_dir(desk.path("level")).unwrap().count(), 1);
    assert_eq!(std::fs::read(desk.path("level/level.toml")).unwrap(), b"mine");
    desk.ok("convert source/box.obj -o level --force");
    assert_ne!(std::fs::read(desk.path("level/level.toml")).unwrap(), b"mine");
}

#[test]
fn converted_demo_level_gives_the_same_picture() {
    let desk = Desk::new();
    desk.ok("convert -o level");
    let flags = "--size 320x180 --time 7";
    assert!(desk.render(&format!("level/level.toml {flags}")) == desk.render(flags));
}

#[test]
fn every_setting_that_is_offered_can_be_taken_up() {
    let desk = Desk::new();
    desk.ok("convert -o level");
    let text = std::fs::read_to_string(desk.path("level/level.toml")).unwrap();
    assert!(text.contains("\n# ink = "));
    let offer =
        |line: &str| line.strip_prefix("# ").filter(|it| it.contains("  # ")).map(String::from);
    let lines = text.lines().map(|line| offer(line).unwrap_or(line.into()));
    desk.write("level/level.toml", Vec::from_iter(lines).join("\n"));
    desk.ok("convert level/level.toml -o again");
}

#[test]
fn placed_models_and_lights_are_kept() {
    let desk = Desk::new();
    std::fs::copy(in_project("tests/obj-cases/clean-colours/model.obj"), desk.path("model.obj"))
        .unwrap();
    desk.write(
        "hall.toml",
        "version = 1\nbackground = '102030'\nsettings = { ink = '000080', gem.tiling = 2 }\n\
         [[model]]\nfile = 'square.obj'\nscale = 3\nrotate = [-90, 0, 0]\n\
         [[model]]\nfile = 'model.obj'\ntranslate = [0, 1.1, 0]\n\
         [[light]]\nkind = 'spot'\nposition = [1, 4, 3]\ndirection = [0, -1, -1]\nintensity = 2.7\nradius = 3\n",
    );
    desk.ok("convert hall.toml -o level");
    assert!(
        desk.render("level/level.toml --size 240x160") == desk.render("hall.toml --size 240x160")
    );
}

#[test]
fn level_converted_to_another_style_draws_as_under_that_flag() {
    let desk = Desk::new();
    desk.write(
        "hall.toml",
        "version = 1\nscreen = 'stipple'\noutline = 4\n[[model]]\nfile = 'square.obj'\n",
    );
    for style in ["woodcut", "gem"] {
        desk.ok(&format!("convert hall.toml --style {style} -o {style}"));
        let flags = "--size 120x80 --light 1,2,1";
        let source = desk.render(&format!("hall.toml --style {style} {flags}"));
        assert!(desk.render(&format!("{style}/level.toml {flags}")) == source, "{style}");
    }
}
