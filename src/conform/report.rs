//! Runs cases on a device, and keeps the score.

use std::fmt;

use super::expected::Reference;
use super::{Case, Picture, Samples, WrongPixel};
use crate::backend::{Backend, Device, Error};

/// The score of the cases that have been checked so far.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Report {
    /// How many there were.
    pub cases: u64,
    /// How many of them a back end drew wrongly, or failed to draw.
    pub mismatches: u64,
    /// How many the combiners drew in more than one pass.
    pub split: u64,
    /// What their pixels showed, on the first back end.
    pub samples: Samples,
}

impl Report {
    /// The back ends that [`Report::check`] draws with: the device's, or with [`Backend::Auto`]
    /// each that it has.
    pub fn backends(device: &Device) -> Vec<Backend> {
        let caps = device.caps();
        [(Backend::Combiner, caps.units() > 0), (Backend::Glsl, caps.glsl().is_some())]
            .into_iter()
            .filter(|&(it, exists)| exists && [it, Backend::Auto].contains(&device.backend()))
            .map(|(backend, _)| backend)
            .collect()
    }

    /// Draws [`Case::fitting`] for this seed with each back end, and holds each picture to the CPU
    /// reference. A shader that the driver refuses, or a GL error, is a mismatch too.
    ///
    /// # Errors
    /// If the device cannot draw the case for any other reason.
    pub fn check(&mut self, device: &mut Device, seed: u64) -> Result<Option<Mismatch>, Error> {
        let case = Case::fitting(seed, device.caps());
        let (mut reference, mut findings) = (None::<Reference>, Vec::new());
        for backend in Self::backends(device) {
            let picture = match draw(&case, device, backend) {
                Err(error @ (Error::Shader(_) | Error::Driver(_))) => {
                    findings.push((backend, Some(Fault::Error(error))));
                    continue;
                }
                picture => picture?,
            };
            let first = reference.is_none();
            reference.take_if(|known| known.route != picture.route);
            let reference = reference.get_or_insert_with(|| Reference::new(&case, picture.route));
            if first {
                self.samples += reference.samples;
                self.split += u64::from(picture.passes() > 1);
            }
            findings.push((backend, reference.compare(&picture).err().map(Fault::Picture)));
        }
        let failed = findings.iter().any(|(_, fault)| fault.is_some());
        self.cases += 1;
        self.mismatches += u64::from(failed);
        Ok(failed.then_some(Mismatch { case, findings }))
    }
}

fn draw(case: &Case, device: &mut Device, backend: Backend) -> Result<Picture, Error> {
    let chosen = device.backend();
    device.set_backend(backend)?;
    let picture = case.draw(device);
    device.set_backend(chosen)?;
    picture
}

#[derive(Clone, Debug, PartialEq)]
enum Fault {
    Picture(WrongPixel),
    Error(Error),
}

impl Fault {
    /// What goes wrong when `backend` draws the case. One that it has no plan for is not wrong.
    fn find(case: &Case, device: &mut Device, backend: Backend) -> Option<Self> {
        match draw(case, device, backend) {
            Ok(picture) => case.compare(&picture).err().map(Fault::Picture),
            Err(error @ (Error::Shader(_) | Error::Driver(_))) => Some(Fault::Error(error)),
            Err(_) => None,
        }
    }
}

/// A case that a back end got wrong. It prints what is wrong, and then the case.
#[derive(Clone, Debug, PartialEq)]
pub struct Mismatch {
    case: Case,
    findings: Vec<(Backend, Option<Fault>)>,
}

impl Mismatch {
    /// The case.
    pub fn case(&self) -> &Case {
        &self.case
    }

    /// The back ends that got it wrong.
    pub fn backends(&self) -> impl Iterator<Item = Backend> {
        self.findings.iter().filter(|(_, fault)| fault.is_some()).map(|(backend, _)| *backend)
    }

    /// The same mismatch, in the simplest case that still shows it. This takes dozens of draws.
    #[must_use]
    pub fn shrunk(&self, device: &mut Device) -> Self {
        let Some(wrong) = self.backends().next() else { return self.clone() };
        let case = self.case.shrink(|case| Fault::find(case, device, wrong).is_some());
        let again = |&(backend, _): &(Backend, _)| (backend, Fault::find(&case, device, backend));
        Self { findings: self.findings.iter().map(again).collect(), case }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "mismatch in the case of seed {}", self.case.seed)?;
        for (backend, fault) in &self.findings {
            match fault {
                None => writeln!(f, "  {backend}: no fault found"),
                Some(Fault::Picture(difference)) => writeln!(f, "  {backend}: {difference}"),
                Some(Fault::Error(error)) => writeln!(f, "  {backend}: {error}"),
            }?;
        }
        self.case.to_string().lines().try_for_each(|line| writeln!(f, "    {line}"))
    }
}
