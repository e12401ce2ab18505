//! Evaluators.

use inkstage::legacy::{Legacy, gl};

use crate::twin::same_picture;

#[test]
fn lit_patches_have_their_own_normals_and_mapped_colours() {
    for (target, size) in [(gl::MAP2_VERTEX_3, 3), (gl::MAP2_VERTEX_4, 4)] {
        let point = |index: i32| {
            let (u, v, w) = (
                (index % 3 - 1) as f32,
                (index / 3 - 1) as f32,
                if index == 4 && size == 4 { 2.0 } else { 1.0 },
            );
            [0.81 * u + 0.1 * v, 0.77 * v, 0.9 - 0.8 * (u * u + v * v), 1.0]
                .map(|it| it * w)
                .into_iter()
                .take(size as usize)
        };
        same_picture(|gl| {
            gl.map(target, size, 3, &Vec::from_iter((0..9).flat_map(point)));
            gl.map(
                gl::MAP2_COLOR_4,
                4,
                2,
                &Vec::from_iter((0..16).map(|it| (it * 3 % 5 + 1) as f32 / 5.0)),
            );
            for capability in [
                target,
                gl::MAP2_COLOR_4,
                gl::AUTO_NORMAL,
                gl::LIGHTING,
                gl::LIGHT0,
                gl::COLOR_MATERIAL,
            ] {
                gl.enable(capability);
            }
            gl.map_grid_2(7, 0.0, 2.0, 5, 0.0, 1.0);
            gl.eval_mesh_2(gl::FILL, 0, 7, 1, 5);
        });
    }
}

#[test]
fn curve_is_a_strip_through_its_grid() {
    same_picture(|gl| {
        gl.map(
            gl::MAP1_VERTEX_3,
            3,
            4,
            &[-0.9, -0.7, 0.0, -0.3, 2.0, 0.0, 0.4, -2.0, 0.0, 0.9, 0.8, 0.0],
        );
        gl.enable(gl::MAP1_VERTEX_3);
        gl.map_grid_1(11, 0.0, 2.0);
        gl.eval_mesh_1(gl::LINE, 0, 11);
    });
}

#[test]
fn map_is_read_back_without_its_gaps_and_evaluating_leaves_the_current_colour() {
    let mut gl = Legacy::new(1, 1);
    gl.map_1(gl::MAP1_COLOR_4, ([2.0, 3.0], 5, 2), &[1, 2, 3, 4, 0, 5, 6, 7, 8]);
    let mut read = |name| Vec::from_iter(gl.query_map(gl::MAP1_COLOR_4, name).integers());
    assert_eq!(
        [gl::COEFF, gl::ORDER, gl::DOMAIN].map(&mut read),
        [vec![1, 2, 3, 4, 5, 6, 7, 8], vec![2], vec![2, 3]]
    );
    [gl::MAP1_COLOR_4, gl::MAP1_VERTEX_3].into_iter().for_each(|it| gl.enable(it));
    gl.eval_mesh_1(gl::POINT, 0, 1);
    assert_eq!((gl.get_float(gl::CURRENT_COLOR), gl.batches()[0].corners()), ([1.0; 4], 2));
    gl.eval_mesh_2(gl::FILL, 0, i32::MAX, i32::MIN, i32::MAX);
    assert_eq!(gl.get_error(), gl::OUT_OF_MEMORY);
}
