//! Remakes docs/gallery.md, its pictures and the still life: `cargo run --example gallery`.
//!
//! It remakes the README's picture too. An argument names a built `inkstage` to run in place of
//! `cargo run`.
//!
//! Each picture comes from running the very command that the page prints under it.

#[path = "../shared/mod.rs"]
mod shared;
mod still_life;

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use color_quant::NeuQuant;
use inkstage::style::Style;
use shared::Result;

const ROOT: &str = env!("CARGO_MANIFEST_DIR");
const STILL_LIFE: &str = "assets/still-life";
const SIZE: &str = "960x540";

/// For a style: a name for the file, what the picture shows, and its flags.
const VARIATIONS: &[(Style, &str, &str, &str)] = &[
    (Style::HALFTONE, "hearts", "Another screen", "--screen heart --set tiling=3"),
    (Style::HALFTONE, "object", "Fixed to the objects", "--set space=object --set tiling=5"),
    (
        Style::TOON,
        "steps",
        "Four steps, in lines",
        "--set steps=4 --set shadow_tint=4d4080 --outline 2",
    ),
    (Style::TOON, "geforce2", "On a card with no shaders", "--card geforce2"),
    (
        Style::DOTS,
        "rim",
        "A colour for the shade, and a rim",
        "--set shade=9966b3 --set range=0,0.6 --set rim=0.55 --set rim_color=ffe699 --set soften=1",
    ),
    (Style::DOTS, "geforce2", "On a card with no shaders", "--card geforce2"),
];

const PREFACE: &str = "\
# Gallery

Every style on the [chapel](chapel.md) and on a generated still life, with its command and its parameters.
Set a parameter with `--set KEY=VALUE`, or under `settings` in a [level file](level-file.md).
[Per-pixel styles](modern-styles.md) has the formulas of the last five.

`cargo run --example gallery` remakes this page and its pictures, which it reduces to 256 colours.
";

fn main() -> Result {
    let root = Path::new(ROOT);
    for folder in [STILL_LIFE, "docs/images"] {
        fs::create_dir_all(root.join(folder))?;
    }
    for (name, text) in still_life::files() {
        fs::write(root.join(STILL_LIFE).join(name), text)?;
    }

    let links = Vec::from_iter(Style::ALL.iter().map(|style| format!("[{style}](#{style})")));
    let mut page = format!("{PREFACE}\n{}\n", links.join(" | "));
    for &style in Style::ALL {
        let (first, rest) = style.summary().split_at(1);
        writeln!(page, "\n## {style}\n\n{}{rest}.", first.to_uppercase())?;
        let still_life = format!("{STILL_LIFE}/still-life.toml --style {style}");
        let mut shots = vec![
            (format!("{style}-chapel"), "The chapel", format!("--style {style}")),
            (format!("{style}-still-life"), "The still life", still_life.clone()),
        ];
        for (_, name, caption, flags) in VARIATIONS.iter().filter(|variation| variation.0 == style)
        {
            shots.push((format!("{style}-{name}"), caption, format!("{still_life} {flags}")));
        }
        for pair in shots.chunks(2) {
            let row = |cell: &dyn Fn(&(String, &str, String)) -> String| {
                format!("| {} |", Vec::from_iter(pair.iter().map(cell)).join(" | "))
            };
            let pictures =
                row(&|(name, caption, _)| format!("![{caption}, in {style}](images/{name}.png)"));
            writeln!(
                page,
                "\n{}\n{}\n{pictures}\n\n```sh",
                row(&|shot| shot.1.into()),
                row(&|_| "---".into())
            )?;
            for (name, _, flags) in pair {
                let command = format!("render {flags} --size {SIZE}");
                writeln!(page, "inkstage {command} -o {name}.png")?;
                let file = root.join(format!("docs/images/{name}.png"));
                render(&command, &file)?;
                shrink(&file)?;
            }
            writeln!(page, "```")?;
        }
        writeln!(page, "\n| Parameter | Default | Values | Meaning |\n|---|---|---|---|")?;
        for param in style.params() {
            let (name, default) = (param.name(), param.default());
            writeln!(page, "| `{name}` | `{default}` | {} | {} |", param.range(), param.help())?;
        }
    }
    render("render --inset --size 1600x900", &root.join("docs/images/chapel.png"))?;
    Ok(fs::write(root.join("docs/gallery.md"), page)?)
}

fn render(command: &str, file: &Path) -> Result {
    eprintln!("inkstage {command}");
    let built = std::env::args_os().nth(1).map(fs::canonicalize).transpose()?;
    let mut program = Command::new(built.as_deref().unwrap_or(Path::new(env!("CARGO"))));
    program.args(["run", "--quiet", "--release", "--"].into_iter().filter(|_| built.is_none()));
    if !program.current_dir(ROOT).args(command.split(' ')).arg("-o").arg(file).status()?.success() {
        return Err(format!("`inkstage {command}` failed").into());
    }
    Ok(())
}

/// Rewrites a picture with a palette, which makes it a third of the size.
fn shrink(file: &Path) -> Result {
    let picture = image::open(file)?.into_rgba8();
    let mut colors = Vec::from_iter(picture.pixels().map(|pixel| pixel.0));
    colors.sort_unstable();
    colors.dedup();
    if colors.len() > 256 {
        // Paper and ink stay exact.
        let learnt = NeuQuant::new(1, 254, &picture).color_map_rgba();
        colors = [learnt.as_chunks().0, &[[255; 4], [0, 0, 0, 255]]].concat();
    }
    let nearest = |pixel: &image::Rgba<u8>| {
        let distance = |color: [u8; 4]| {
            (0..3).map(|c| u32::from(color[c].abs_diff(pixel[c])).pow(2)).sum::<u32>()
        };
        (0..colors.len()).min_by_key(|&index| distance(colors[index])).unwrap_or(0) as u8
    };
    let mut known = std::collections::HashMap::new();
    let indices = Vec::from_iter(
        picture.pixels().map(|pixel| *known.entry(pixel).or_insert_with(|| nearest(pixel))),
    );

    let mut encoder = png::Encoder::new(fs::File::create(file)?, picture.width(), picture.height());
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(Vec::from_iter(colors.iter().flat_map(|color| &color[..3]).copied()));
    encoder.set_compression(png::Compression::High);
    encoder.set_filter(png::Filter::NoFilter);
    let mut writer = encoder.write_header()?;
    writer.write_image_data(&indices)?;
    Ok(writer.finish()?)
}
