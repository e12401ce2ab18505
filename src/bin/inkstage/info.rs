//! `inkstage info`: the driver, the back end that is chosen, and why; and what a scene holds.

use std::fmt::Write;
use std::path::PathBuf;

use inkstage::backend::{Backend, Caps, Device};
use inkstage::glam::{Vec2, Vec3};
use inkstage::render::{Renderer, Set, View};
use inkstage::scene::{Camera, Material, Mesh, Model, Part, Scene, Texture, Up};
use inkstage::style::{Choices, Style};
use serde_json::json;

use crate::contents::Contents;
use crate::flags::{ContextKind, GlFlags};
use crate::output::{count, print};
use crate::values::styles;
use crate::{Result, Verdict};

#[derive(clap::Args)]
pub struct Args {
    /// A scene whose maps, cameras, animations and materials to list as well
    scene: Option<PathBuf>,

    /// Which map of a PK3 or of a game's folder to describe [default: the only one]
    #[arg(long, value_name = "NAME", requires = "scene")]
    map: Option<String>,

    /// Print it as JSON
    #[arg(long)]
    json: bool,

    /// The style whose passes and parameters to show
    #[arg(long, value_name = "NAME", default_value = "ink", value_parser = styles(), ignore_case = true)]
    style: Style,

    #[command(flatten)]
    gl: GlFlags,
}

/// How a style draws a textured material on a device.
struct Fit {
    backend: Backend,
    /// The stages of each pass that the driver runs.
    passes: Vec<Vec<String>>,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let read = |path: &PathBuf| Contents::read(path, args.map.as_deref());
    let contents = args.scene.as_ref().map(read).transpose()?;
    let mut device = args.gl.device(&args.gl.offscreen((16, 16), 1)?)?;
    let set = sample()?;
    let fits: Vec<(Style, Result<Fit>)> =
        Style::ALL.iter().map(|&style| (style, fit(&mut device, &set, style))).collect();
    let chosen = fit(&mut device, &set, args.style)?;
    let (driver, caps) = (device.driver(), device.caps());
    let reason = reason(args, caps, &chosen);
    let features: Vec<String> = caps.features().map(|feature| format!("{feature:?}")).collect();
    let glsl = caps.glsl().map(|dialect| dialect.to_string());

    if args.json {
        let style = |(style, fit): &(Style, Result<Fit>)| match fit {
            Ok(fit) => {
                json!({ "name": style.name(), "backend": fit.backend.to_string(), "passes": fit.passes.len() })
            }
            Err(error) => json!({ "name": style.name(), "error": error.to_string() }),
        };
        let mut all = json!({
            "vendor": driver.vendor,
            "renderer": driver.renderer,
            "version": driver.version,
            "gl": ContextKind(Some(caps.api())).name(),
            "card": args.gl.card.map(|card| card.name()),
            "glsl": glsl,
            "units": caps.units(),
            "max_texture_size": caps.max_texture_size(),
            "features": features,
            "backend": chosen.backend.to_string(),
            "reason": reason,
            "style": args.style.name(),
            "passes": chosen.passes.len(),
            "plan": chosen.passes,
            "styles": fits.iter().map(style).collect::<Vec<_>>(),
        });
        if let Some(contents) = &contents {
            all["scene"] = contents.json();
        }
        print(all)?;
        return Ok(Verdict::Done);
    }

    let mut text = String::new();
    writeln!(text, "driver     {} ({})", driver.renderer, driver.vendor)?;
    writeln!(text, "version    {}", driver.version)?;
    writeln!(text, "context    {}", caps.api())?;
    if let Some(card) = args.gl.card {
        writeln!(text, "card       {card}, GL {}.{}", caps.version().0, caps.version().1)?;
    }
    writeln!(
        text,
        "combiners  {}",
        if caps.units() == 0 { "none".into() } else { count(caps.units(), "unit", "s") }
    )?;
    writeln!(text, "GLSL       {}", glsl.as_deref().unwrap_or("none"))?;
    writeln!(text, "textures   up to {}", caps.max_texture_size())?;
    writeln!(
        text,
        "features   {}",
        if features.is_empty() { "none".into() } else { features.join(" ") }
    )?;
    writeln!(text, "back end   {}: {reason}\n\nOn a textured material:", chosen.backend)?;
    for (style, fit) in &fits {
        match fit {
            Ok(fit) => writeln!(
                text,
                "  {style:9}{}, {}",
                fit.backend,
                count(fit.passes.len(), "pass", "es")
            )?,
            Err(error) => writeln!(text, "  {style:9}{error}")?,
        }
    }
    writeln!(text, "\n{}: {}", args.style, args.style.summary())?;
    for (number, stages) in (1..).zip(&chosen.passes) {
        writeln!(text, "  pass {number}")?;
        stages.iter().try_for_each(|stage| writeln!(text, "    {stage}"))?;
    }
    write!(text, "\nIts parameters, for --set:")?;
    args.style
        .params()
        .iter()
        .try_for_each(|param| write!(text, "\n  {param}\n      {}", param.help()))?;
    contents.iter().try_for_each(|contents| write!(text, "\n\n{contents}"))?;
    print(text)?;
    Ok(Verdict::Done)
}

/// One textured triangle, with light baked as in any picture.
fn sample() -> Result<Set> {
    let mesh = Mesh::from_triangles(vec![Vec3::ZERO, Vec3::X, Vec3::Y], vec![[0, 1, 2]])?;
    let mesh = mesh.with_uvs(vec![Vec2::ZERO, Vec2::X, Vec2::Y])?;
    let mut material = Material::default();
    material.name = Material::UNNAMED.into();
    material.texture = Some(Texture::new(image::RgbaImage::from_pixel(2, 2, [200; 4].into())));
    Ok(Set::baked(Scene::new(Model::new(vec![Part::new(mesh, material)])), |_| ()))
}

fn fit(device: &mut Device, set: &Set, style: Style) -> Result<Fit> {
    let mut renderer = Renderer::new(device, set, &Choices::default().style(style).outline(0.0))?;
    renderer.picture(device, &View::new(Camera::new(Vec3::Z * 4.0, Vec3::ZERO), Up::Y), 16, 16)?;
    let backend = renderer.stats().backend();
    let mut passes = Vec::new();
    for pipeline in renderer.pipelines(0) {
        let pipelines = match backend {
            Backend::Glsl => vec![pipeline.clone()],
            _ => pipeline
                .fit(device.caps())?
                .passes()
                .iter()
                .map(|pass| pass.pipeline().clone())
                .collect(),
        };
        passes.extend(pipelines.iter().map(|pipeline| {
            let stages = pipeline.cascade.stages().iter().enumerate();
            let blend = pipeline
                .raster
                .blend
                .map(|it| format!("blend: {:?}, {:?}", it.source, it.destination));
            stages.map(|(unit, stage)| format!("unit {unit}: {}", stage.env)).chain(blend).collect()
        }));
    }
    Ok(Fit { backend, passes })
}

fn reason(args: &Args, caps: &Caps, fit: &Fit) -> String {
    let (style, passes) = (args.style, count(fit.passes.len(), "pass", "es"));
    match fit.backend {
        _ if args.gl.backend != Backend::Auto => "it was asked for with --backend".into(),
        _ if caps.units() == 0 => format!("this {} context has no texture combiners", caps.api()),
        Backend::Glsl => {
            format!("`{style}` is drawn better by shaders than by this driver's combiners")
        }
        _ if caps.glsl().is_none() => {
            format!("there are no shaders, and `{style}` fits the combiners in {passes}")
        }
        _ => format!("the context has texture combiners, and `{style}` fits them in {passes}"),
    }
}
