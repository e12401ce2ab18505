//! Takes away all of a failing case that the failure does not need.

use glam::{Mat4, Vec3, Vec4};

use super::Case;
use crate::pipeline::{
    Attenuation, Cascade, Combine, Env, Lighting, Normals, Operand, Raster, Sampling, Scale, Source,
};

impl Case {
    /// The simplest case that can be reached from this one, a piece at a time, while `fails` holds.
    #[must_use]
    pub fn shrink(&self, mut fails: impl FnMut(&Case) -> bool) -> Case {
        let mut case = self.clone();
        // Each change takes something away and none puts anything back, so this ends.
        while let Some(simpler) = simpler_cases(&case).into_iter().find(&mut fails) {
            case = simpler;
        }
        case
    }
}

/// The valid cases that one change makes of a case.
struct Simpler<'a> {
    case: &'a Case,
    found: Vec<Case>,
}

fn simpler_cases(case: &Case) -> Vec<Case> {
    let mut simpler = Simpler { case, found: Vec::new() };
    simpler.whole_parts();
    (0..case.images.len()).for_each(|unit| simpler.stage(unit));
    simpler.lighting();
    simpler.found
}

impl Simpler<'_> {
    fn add(&mut self, change: impl FnOnce(&mut Case)) {
        let mut case = self.case.clone();
        change(&mut case);
        if case != *self.case && case.pipeline.validate().is_ok() {
            self.found.push(case);
        }
    }

    fn whole_parts(&mut self) {
        self.add(|case| (case.pipeline.cascade, case.images) = Default::default());
        self.add(|case| case.pipeline.lighting = None);
        self.add(|case| case.pipeline.raster = Raster::default());
        self.add(|case| case.pipeline.raster.blend = None);
        self.add(|case| case.pipeline.raster.logic_op = None);
        self.add(|case| case.pipeline.raster.stencil = None);
        self.add(|case| case.pipeline.fog = None);
        self.add(|case| case.pipeline.color_sum = false);
        self.add(|case| case.pipeline.stipple = None);
        self.add(|case| case.pipeline.alpha_test = None);
        for index in 0..self.case.pipeline.clip_planes.len() {
            self.add(|case| _ = case.pipeline.clip_planes.remove(index));
        }
        (0..self.case.images.len())
            .rev()
            .for_each(|unit| self.add(|case| remove_stage(case, unit)));
        self.add(|case| case.pipeline.flat = false);
        self.add(|case| case.pipeline.color = None);
        self.add(|case| case.pipeline.normals = Normals::AsGiven);
        self.add(|case| case.model_view = Mat4::IDENTITY);
        self.add(|case| case.perspective = false);
    }

    fn stage(&mut self, unit: usize) {
        let combines: [fn(&mut Combine); 4] = [
            |combine| combine.rgb = Combine::keep().into(),
            |combine| combine.alpha = Combine::keep(),
            |combine| combine.rgb_scale = Scale::One,
            |combine| combine.alpha_scale = Scale::One,
        ];
        for change in combines {
            self.add(|case| {
                if let Env::Combine(combine) = &mut case.pipeline.cascade.stages_mut()[unit].env {
                    change(combine);
                }
            });
        }
        self.add(|case| case.pipeline.cascade.stages_mut()[unit].coords.matrix = Mat4::IDENTITY);
        for axis in 0..4 {
            self.add(|case| case.pipeline.cascade.stages_mut()[unit].coords.texgen[axis] = None);
        }
        self.add(|case| case.pipeline.cascade.stages_mut()[unit].constant = Vec4::ZERO);
        self.add(|case| {
            let image = &mut case.images[unit];
            let Sampling { wrap, wrap_r, border, .. } = image.sampling();
            let sampling = Sampling { wrap, wrap_r, border, ..Sampling::NEAREST };
            *image = image.clone().with_sampling(sampling);
        });
    }

    fn lighting(&mut self) {
        let count = self.case.pipeline.lighting.as_ref().map_or(0, |it| it.lights.len());
        let mut add = |change: &dyn Fn(&mut Lighting)| {
            self.add(|case| case.pipeline.lighting.iter_mut().for_each(change));
        };
        for index in 0..count {
            add(&|lighting| _ = lighting.lights.remove(index));
        }
        add(&|lighting| lighting.color_material = None);
        add(&|lighting| lighting.two_sided = false);
        add(&|lighting| lighting.local_viewer = false);
        add(&|lighting| lighting.separate_specular = false);
        for index in 0..count {
            add(&|lighting| lighting.lights[index].spot = None);
            add(&|lighting| lighting.lights[index].attenuation = Attenuation::default());
            add(&|lighting| lighting.lights[index].ambient = Vec3::ZERO);
            add(&|lighting| lighting.lights[index].diffuse = Vec3::ZERO);
            add(&|lighting| lighting.lights[index].specular = Vec3::ZERO);
        }
    }
}

/// Takes a stage out. Stages that read its texture read their own instead.
fn remove_stage(case: &mut Case, unit: usize) {
    let renumber = |operand: Operand| match operand.source {
        Source::Unit(read) if usize::from(read) == unit => {
            Operand { source: Source::Texture, ..operand }
        }
        Source::Unit(read) if usize::from(read) > unit => {
            Operand { source: Source::Unit(read - 1), ..operand }
        }
        _ => operand,
    };
    let mut stages = case.pipeline.cascade.stages().to_vec();
    stages.remove(unit);
    for stage in &mut stages {
        if let Env::Combine(combine) = &mut stage.env {
            (combine.rgb, combine.alpha) = (combine.rgb.map(renumber), combine.alpha.map(renumber));
        }
    }
    case.pipeline.cascade = Cascade::new(stages);
    case.images.remove(unit);
}
