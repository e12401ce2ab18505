//! The outline of `cel`.

use inkstage::backend::Card;

use super::*;

const RED: (&str, &str) = ("outline_color", "ff0000");

fn outlined(lens: Lens, picture: &RgbaImage) -> usize {
    lens.pixels().filter(|&pixel| color_at(picture, pixel) == Vec3::X).count()
}

#[test]
fn width_is_in_pixels_or_in_model_units() {
    let set = lit(vec![painted(ball(), BASE)], &[shadowless(Vec3::Z)]);
    let mut device = device(Api::Core, UVec2::splat(200));
    for distance in [4.0_f32, 9.0] {
        let lens = Lens::square(distance * Vec3::Z, 200);
        let seen = |radius: f32| lens.focal() * (radius / distance).asin().tan();
        let in_units = choose(Style::CEL, &[RED, ("stroke_width", "0.2")]);
        for (choices, expected) in
            [(choose(Style::CEL, &[RED]).outline(5.0), 5.0), (in_units, seen(1.2) - seen(1.0))]
        {
            let ring = outlined(lens, &lens.picture(&mut device, &set, &choices)) as f32;
            let width = (ring / PI + seen(1.0).powi(2)).sqrt() - seen(1.0);
            assert!((width - expected).abs() < 0.4, "{width} for {expected} from {distance}");
        }
        let none = lens.picture(&mut device, &set, &choose(Style::CEL, &[RED]).outline(0.0));
        assert_eq!(outlined(lens, &none), 0);
    }
}

#[test]
fn hull_is_whole_at_hard_edges_and_the_same_in_either_order() {
    let parts = [(Vec3::ZERO, 0.6), (Vec3::new(0.5, 0.3, 0.6), 0.3)]
        .map(|(middle, half)| painted(cube(middle, half), BASE));
    let (lens, set) =
        (Lens::square(Vec3::new(2.0, 1.7, 3.1), 160), lit(parts.into(), &[shadowless(Vec3::Z)]));
    let context = crate::rig::context(Api::Compatibility, 160);
    for mut device in
        [context.device().unwrap(), context.device_within(&Card::GeForce2.caps()).unwrap()]
    {
        let [after, before] = ["cel", "outline"].map(|first| {
            lens.picture(
                &mut device,
                &set,
                &choose(Style::CEL, &[RED, ("first", first)]).outline(5.0),
            )
        });
        assert_eq!(after, before);
        let surface = lens
            .pixels()
            .filter(|&pixel| ![Vec3::X, BACKGROUND].contains(&color_at(&after, pixel)));
        let surface = Vec::from_iter(surface);
        assert!(surface.len() > 3000);
        for pixel in surface {
            for step in [[3, 0], [0, 3], [-3, 0], [0, -3], [2, 2], [-2, 2], [2, -2], [-2, -2]] {
                assert_ne!(
                    color_at(&after, pixel + IVec2::from(step)),
                    BACKGROUND,
                    "beside {pixel}"
                );
            }
        }
    }
}
