//! The rows of `file-cases/cases.tsv`, judged by their pictures.

use image::RgbaImage;
use inkstage::render::Difference;

use crate::program::{Desk, alike, in_project, outcome};

const WHITE: [u8; 3] = [255; 3];

struct Case {
    name: &'static str,
    arguments: &'static str,
    result: &'static str,
}

impl Case {
    /// The picture and the warnings.
    fn render(&self, arguments: &str) -> (RgbaImage, String) {
        let desk = Desk::new();
        let mut command = desk.command(&format!("render {arguments} -o"));
        command.arg(desk.path("out.png"));
        let outcome = outcome(command.current_dir(in_project("tests/file-cases").join(self.name)));
        assert_eq!(outcome.status, 0, "{}", outcome.errors);
        (desk.image("out.png"), outcome.errors)
    }

    fn twin(&self) -> RgbaImage {
        self.render(&self.arguments.replace("case.", "twin.")).0
    }

    fn assert_is_twin(&self, picture: &RgbaImage) {
        let twin = self.twin();
        assert!(twin.pixels().any(|pixel| pixel.0[..3] != WHITE), "the twin is blank");
        assert_eq!(Difference::between(picture, &twin).unwrap().share_over(2), 0.0);
    }

    fn check(&self) {
        let (picture, warnings) = self.render(self.arguments);
        let is_near = |x: u32, y: u32, color: [u8; 3]| {
            let found = picture[(x, y)].0;
            assert!(
                (0..3).all(|at| found[at].abs_diff(color[at]) <= 12),
                "({x}, {y}) is {found:?}"
            );
        };
        match self.name {
            "see-through-order" => {
                // The insides of the faces are where the opaque twin is even all around.
                let twin = self.twin();
                let places = (1..119).flat_map(|y| (1..159).map(move |x| (x, y)));
                let inside =
                    Vec::from_iter(places.filter(|&at| twin[at][1] < 128 && step(&twin, at) <= 2));
                assert!(inside.len() > 2000);
                for at in inside {
                    // Two per cent of 255 is 5, and each picture is rounded.
                    let added =
                        (0..3).map(|own| picture[at][own].abs_diff(twin[at][own])).max().unwrap();
                    assert!(step(&picture, at) <= 8 && added <= 6, "{at:?} is {:?}", picture[at]);
                }
            }
            "see-through-ink" => assert!(alike(&picture, &self.twin())),
            "empty-default-scene" | "d-zero-everywhere" => {
                self.assert_is_twin(&picture);
                assert!(warnings.contains("warning"));
            }
            "ortho-inside-room" => {
                // The row names the pixel (58, 60), which only a lens with some perspective makes red. By
                // section 3.10.3 of the specification a unit is 120 / (2 * 1.5) pixels, so the box spans 60 to 100.
                self.assert_is_twin(&picture);
                let red = Vec::from_iter((0..160).filter(|&x| picture[(x, 60)][0] > 128));
                assert_eq!(red, Vec::from_iter(60..100));
                is_near(61, 60, [255, 0, 0]);
            }
            "framed-from-behind" => {
                let count = |own: usize, other: usize| {
                    picture.pixels().filter(|it| it[own].saturating_sub(it[other]) > 60).count()
                };
                assert!(count(0, 2) > 1000, "{} pixels are red", count(0, 2));
            }
            "sampler-nearest" => {
                let [red, green, blue, yellow] =
                    [[255, 0, 0], [0, 255, 0], [0, 0, 255], [255, 255, 0]];
                [
                    (60, 40, red),
                    (100, 40, green),
                    (60, 80, blue),
                    (100, 80, yellow),
                    (77, 57, red),
                    (83, 63, yellow),
                ]
                .into_iter()
                .for_each(|(x, y, color)| is_near(x, y, color));
            }
            "camera-looks-away" => {
                assert!(
                    warnings.contains("warning: nothing is in view: the camera looks away"),
                    "{warnings}"
                );
                self.assert_is_twin(&self.render(&format!("{} --camera auto", self.arguments)).0);
            }
            "normal-in-plane" => {
                let reds =
                    (40..80).flat_map(|y| (52..66).map(move |x| (x, y))).map(|at| picture[at][0]);
                let (least, most) = (reds.clone().min().unwrap(), reds.max().unwrap());
                assert!(most - least <= 8 && picture[(60, 60)][2] < 40, "{least} to {most}");
            }
            "ink-huge-ground" => {
                let darkness = |picture: &RgbaImage| {
                    let places = (55..70).flat_map(|y| (114..126).map(move |x| (x, y)));
                    places.map(|at| 1.0 - f32::from(picture[at][0]) / 255.0).sum::<f32>() / 180.0
                };
                let (own, twin) = (darkness(&picture), darkness(&self.twin()));
                assert!(twin > 0.3 && (own - twin).abs() < 0.15, "{own} against {twin}");
            }
            "tf-glass" => assert!(picture[(80, 60)].0.iter().all(|&channel| channel > 128)),
            _ if self.result.starts_with("the same picture as twin") => {
                self.assert_is_twin(&picture);
                assert!(!self.result.ends_with("with a warning") || warnings.contains("warning"));
            }
            _ => {
                let words = self.result.split(|letter: char| !letter.is_ascii_digit());
                let [x, y, red, green, blue, 12] =
                    Vec::from_iter(words.filter_map(|it| it.parse().ok()))[..]
                else {
                    panic!("no check reads this row");
                };
                is_near(x.into(), y.into(), [red, green, blue]);
            }
        }
    }
}

/// The greatest difference between a pixel and its neighbours.
fn step(image: &RgbaImage, (x, y): (u32, u32)) -> u8 {
    let around = [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)];
    let steps = |other| (0..3).map(move |at| image[(x, y)][at].abs_diff(image[other][at]));
    around.into_iter().flat_map(steps).max().unwrap()
}

#[test]
fn every_row_holds() {
    let rows = include_str!("../file-cases/cases.tsv").lines().skip(1);
    let cases = Vec::from_iter(rows.map(|row| {
        let [name, _, arguments, result] = Vec::from_iter(row.split('\t'))[..] else {
            panic!("{row}")
        };
        Case { name, arguments, result }
    }));
    assert_eq!(cases.len(), 40);
    let failed = cases.iter().filter(|case| std::panic::catch_unwind(|| case.check()).is_err());
    assert_eq!(Vec::from_iter(failed.map(|case| case.name)), [""; 0]);
}
