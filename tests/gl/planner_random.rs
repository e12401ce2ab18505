//! For random pipelines and every card, the plan gives the unsplit picture, or there is none.

use std::collections::HashMap;

use inkstage::backend::{Api, Caps, Card, Error, Feature, Input, Plan, Unfit};
use inkstage::conform::{Case, seeds};
use inkstage::glam::{Mat4, Vec3, Vec4};
use inkstage::pipeline::Source::{Constant, Previous, Texture, Unit};
use inkstage::pipeline::{
    Blend, Cascade, Compare, Depth, Env, Factor, Fog, FogMode, Fragment, Function, Pipeline,
    Raster, Scale, Stage, Target, Vertex,
};

use crate::calls;
use crate::drivers::{LATEST, on_softpipe};

/// Floats alone, through gains of up to 4 in each of 8 stages.
const TOLERANCE: f32 = 0.25 / 255.0;

/// The cards, and drivers with what no card has: EXT combine alone, ARB combine with no crossbar,
/// NV combine4 on many units, and classic modes on many.
fn all_caps() -> Vec<(String, Caps)> {
    let multitexture = "GL_ARB_multitexture";
    let ext = [multitexture, "GL_EXT_texture_env_combine", "GL_EXT_texture_env_dot3"];
    let others: [(_, _, &[&str], _); 4] = [
        ("EXT combine", 2, &ext, 3),
        ("GL 1.3", 3, &[], 4),
        ("GL 1.3, combine4", 3, &["GL_NV_texture_env_combine4"], 4),
        ("multitexture", 1, &[multitexture], 4),
    ];
    let others = others.map(|(name, minor, extensions, units)| {
        (name.into(), Caps::new(Api::Compatibility, (1, minor), extensions.to_vec(), units, 256))
    });
    Card::ALL.iter().map(|card| (card.to_string(), card.caps())).chain(others).collect()
}

/// A sequence that fills [0, 1) evenly.
struct Spread(f64);

impl Spread {
    fn next(&mut self) -> f32 {
        self.0 = (self.0 + 0.618_033_988_749_895).fract();
        (self.0 * self.0 * 997.0).fract() as f32
    }

    fn color(&mut self) -> Vec4 {
        Vec4::from_array([(); 4].map(|()| self.next()))
    }

    fn surface(&mut self) -> Surface {
        let position = self.color().truncate() * 2.0 - Vec3::new(1.0, 1.0, 4.0);
        let mut vertex = Vertex::new(position, (self.color().truncate() - 0.3).normalize());
        (vertex.color, vertex.secondary, vertex.fog) =
            (self.color(), self.color().truncate() / 4.0, 2.0 + self.next());
        Surface {
            vertex,
            texels: [(); 8].map(|()| self.color()),
            side: (self.next() * 2.0) as usize,
        }
    }
}

/// What one primitive brings to a pixel.
struct Surface {
    vertex: Vertex,
    texels: [Vec4; 8],
    side: usize,
}

#[derive(Clone, Copy, Debug)]
struct Pixel {
    color: Vec4,
    depth: f32,
}

impl Pixel {
    fn draw(&mut self, pipeline: &Pipeline, surface: &Surface, texels: &[Vec4]) {
        let varyings = pipeline.vertex(&surface.vertex, Mat4::IDENTITY);
        let mut fragment = Fragment::new(varyings.primary[surface.side]);
        (fragment.secondary, fragment.eye) = (varyings.secondary[surface.side], varyings.eye);
        fragment.fog = varyings.fog;
        fragment.texels[..texels.len()].copy_from_slice(texels);
        let (depth, test) = (-varyings.eye.z, pipeline.raster.depth);
        // The bits of GL's enum say whether less, equal and greater pass.
        let bit = depth.total_cmp(&self.depth) as i32 + 1;
        let passes = test.is_none_or(|test| test.compare as i32 >> bit & 1 != 0);
        if let Some(color) = pipeline.fragment(&fragment).filter(|_| passes) {
            self.color = pipeline.raster.merge(color, self.color);
            if test.is_some_and(|test| test.write) {
                self.depth = depth;
            }
        }
    }

    /// What the back end does with a plan, with no rounding.
    fn run(&mut self, plan: &Plan, surfaces: &[Surface]) {
        for piece in surfaces.chunks(if plan.by_primitive() { 1 } else { surfaces.len() }) {
            let mut copies =
                HashMap::from([(Input::White, Vec4::ONE), (Input::Backdrop, self.color)]);
            for pass in plan.passes() {
                for surface in piece {
                    let texels = pass.inputs().iter().map(|input| match input {
                        Input::Bound(stage) => surface.texels[*stage],
                        copy => copies[copy],
                    });
                    self.draw(pass.pipeline(), surface, &Vec::from_iter(texels));
                }
                copies.extend(pass.spill().map(|slot| (Input::Spill(slot), self.color)));
            }
        }
    }
}

/// Plans, and holds the plan to the reference on pixels under three surfaces each.
fn check(pipeline: &Pipeline, caps: &Caps, context: &str) -> Option<Plan> {
    let plan = match pipeline.fit(caps) {
        Err(Error::Unfit(Unfit::Stage { stage, feature, .. })) => {
            assert!(!caps.has(feature) && stage < pipeline.cascade.stages().len(), "{context}");
            return None;
        }
        Err(Error::Unfit(Unfit::Missing { feature, .. })) => {
            assert!(!caps.has(feature), "{context}");
            return None;
        }
        Err(Error::Unfit(Unfit::Passes)) => {
            let Raster { blend, logic_op, .. } = pipeline.raster;
            let is_late = blend.is_some_and(|it| {
                caps.has(Feature::BlendEquation) && it != Blend::new(it.source, it.destination)
                    || format!("{it:?}").contains("Constant")
            });
            assert!(pipeline.color_sum || logic_op.is_some() || is_late, "{context}");
            return None;
        }
        plan => plan.unwrap_or_else(|error| panic!("{context}: {error}\n{pipeline:?}")),
    };
    for pass in plan.passes() {
        let again = pass.pipeline().fit(caps).unwrap();
        assert_eq!(again.passes()[0].pipeline(), pass.pipeline(), "{context}: not for this card");
    }
    let mut spread = Spread(0.0);
    for _ in 0..8 {
        let surfaces = [(); 3].map(|()| spread.surface());
        let mut whole = Pixel { color: spread.color(), depth: 2.5 + 2.0 * spread.next() };
        let mut split = whole;
        surfaces.iter().for_each(|surface| whole.draw(pipeline, surface, &surface.texels));
        split.run(&plan, &surfaces);
        let right = split.color.abs_diff_eq(whole.color, TOLERANCE) && split.depth == whole.depth;
        assert!(right, "{context}: {split:?} should be {whole:?}\n{pipeline:?}\n{plan}");
    }
    Some(plan)
}

fn cases(by_default: usize) -> usize {
    std::env::var("PLANNER_CASES").map_or(by_default, |text| text.parse().unwrap())
}

fn pipelines() -> impl Iterator<Item = (u64, Pipeline)> {
    let caps = Card::I915.caps();
    seeds(1).map(move |seed| (seed, Case::random(seed, &caps).pipeline().clone()))
}

/// Whether it has nothing that a card either has or lacks, and no passes could make up for, but DOT3 and cube maps.
fn is_the_planners_work(pipeline: &Pipeline) -> bool {
    let mut bare = pipeline.clone();
    bare.cascade = Cascade::new(bare.cascade.stages().iter().map(|it| {
        let target = if it.target == Target::Cube { Target::D2 } else { it.target };
        Stage::new(Env::Modulate).texture(target, it.format)
    }));
    bare.fit(&Card::Gdi.caps()).is_ok() && pipeline.raster.logic_op.is_none()
}

/// `PLANNER_CASES` sets how many. With `--nocapture` it prints the table in docs/planner.md.
#[test]
fn plans_compute_what_their_pipelines_do() {
    let count = cases(60);
    let pipelines =
        Vec::from_iter(pipelines().filter(|it| is_the_planners_work(&it.1)).take(count));
    println!(
        "| Card | Fits | As it is | Rewritten | Split | With copies | Passes: median, 95th percentile |"
    );
    for (name, caps) in all_caps() {
        let (mut passes, mut as_it_is, mut copied) = (Vec::new(), 0, 0);
        for (seed, pipeline) in &pipelines {
            let Some(plan) = check(pipeline, &caps, &format!("seed {seed} on {name}")) else {
                continue;
            };
            passes.push(plan.passes().len());
            as_it_is += usize::from(plan.passes()[0].pipeline() == pipeline);
            copied += usize::from(plan.copies() > 0);
        }
        passes.sort();
        let (fits, single) = (passes.len(), passes.partition_point(|&count| count == 1));
        let shares = [fits, as_it_is, single - as_it_is, fits - single, copied];
        let shares = shares.map(|part| format!("{:.1}%", 100.0 * part as f32 / count as f32));
        let (median, high) = (passes[fits / 2], passes[fits * 19 / 20]);
        println!("| {name} | {} | {median}, {high} |", shares.join(" | "));
        assert!(fits * 2 > count, "{name} refuses most pipelines");
    }
}

#[test]
fn plans_keep_every_depth_test_and_colour_mask() {
    let cards = all_caps();
    for (index, (seed, mut pipeline)) in pipelines().take(170).enumerate() {
        let depth = |&compare| Depth { compare, write: index % 17 % 2 == 0 };
        pipeline.raster.depth = Compare::ALL.get(index % 17 / 2).map(depth);
        let [red, green, blue, alpha] = [1, 2, 4, 8].map(|bit| (index * 7 % 23) & bit == 0);
        (pipeline.raster.write_rgb, pipeline.raster.write_alpha) = ([red, green, blue], alpha);
        let (name, caps) = &cards[index % cards.len()];
        check(&pipeline, caps, &format!("seed {seed} on {name}"));
    }
}

#[test]
fn split_pictures_are_right_within_their_rounding_and_use_only_the_card() {
    on_softpipe(LATEST, || {
        let mut wrong = Vec::new();
        for &card in Card::ALL {
            let ((watch, mut device), mut split) = (calls::limited(card, Case::SIZE.0), 0);
            for case in seeds(2).take(cases(30)).map(|seed| Case::random(seed, &card.caps())) {
                let Ok(plan) = case.pipeline().fit(&card.caps()) else { continue };
                let picture = case.draw(&mut device).unwrap();
                assert_eq!(picture.passes(), plan.passes().len());
                split += usize::from(picture.passes() > 1);
                if let Err(difference) = case.compare(&picture) {
                    wrong.push(format!(
                        "seed {} on {card}: {difference}\n{case}{plan}",
                        case.seed()
                    ));
                }
            }
            drop(device);
            watch.assert_legal();
            assert!(split > 0, "nothing was split on {card}");
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    });
}

#[test]
fn one_pass_that_reads_the_backdrop_sees_the_surfaces_before_it() {
    let mut pipeline =
        Pipeline::default().blend(Blend::new(Factor::OneMinusDstAlpha, Factor::DstColor));
    (pipeline.raster.write_alpha, pipeline.raster.depth) = (false, None);
    let plan = check(&pipeline, &Card::GeForce2.caps(), "a squared backdrop").unwrap();
    assert_eq!((plan.passes().len(), plan.copies(), plan.by_primitive()), (1, 1, true));
}

/// Each stage reads its input twice, so the expression doubles with every one.
#[test]
fn the_most_tangled_cascades_are_planned_for_every_card() {
    let stages: [fn(u8) -> Stage; 3] = [
        |unit| {
            Stage::rgb(Function::add4(Previous, Texture, Previous.alpha(), Unit((unit + 3) % 8)))
                .alpha(Function::interpolate(Previous, Constant, Texture))
                .scale(Scale::Two)
        },
        |_| Stage::add_signed(Previous, Texture).alpha(Function::add_signed(Previous, Texture)),
        |_| {
            Stage::modulate(Previous, Previous.inverted())
                .alpha(Function::subtract(Previous, Texture))
                .scale(Scale::Four)
        },
    ];
    for (index, stage) in stages.into_iter().enumerate() {
        let pipeline = Pipeline::new(Cascade::new((0..8).map(stage)))
            .blend(Blend::new(Factor::SrcAlphaSaturate, Factor::OneMinusDstColor))
            .alpha_test(Compare::Greater, 0.3)
            .fog(Fog::new(FogMode::Exp { density: 0.1 }, Vec3::ONE));
        for card in Card::ALL {
            let plan = check(&pipeline, &card.caps(), &format!("cascade {index} on {card}"));
            assert!(plan.is_some());
        }
    }
}
