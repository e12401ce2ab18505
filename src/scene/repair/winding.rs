//! Which side of a face is its front. The renderer lights the side that it sees, and tells the
//! sides apart by winding, so winding and normals must agree.

use rayon::prelude::*;

use super::fans::{Corner, Points};
use super::{Face, Fans, Soup};

/// A normal whose cosine with its face's is less than this lies in that face's plane.
const IN_PLANE: f64 = 0.05;

/// What the file's normals say of a face's winding.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Agreement {
    Agrees,
    Opposes,
    /// It has none, or all lie in its plane, where they would light it at random.
    Silent,
}

impl Agreement {
    pub fn of(soup: &Soup, face: &Face) -> Self {
        let normals = face.vertices.map(|vertex| soup.normal(vertex));
        if normals == [None; 3] {
            return Self::Silent;
        }
        let own = soup.area_vector(face).normalize_or_zero();
        let cosines = normals.map(|normal| normal.unwrap_or_default().as_dvec3().dot(own));
        match cosines.into_iter().sum::<f64>() {
            _ if cosines.iter().all(|cosine| cosine.abs() < IN_PLANE) => Self::Silent,
            ..0.0 => Self::Opposes,
            _ => Self::Agrees,
        }
    }
}

/// Turns faces to agree with the file's normals, or where it has none, with the larger part of
/// the surface that they are joined to. Single-sided faces stay as they are. Says if any turned.
pub(super) fn mend(soup: &mut Soup, fans: &Fans) -> bool {
    let stated: Vec<Option<bool>> = (soup.faces.par_iter())
        .map(|face| match Agreement::of(soup, face) {
            _ if soup.is_single_sided(face) => Some(false),
            Agreement::Agrees => Some(false),
            Agreement::Opposes => Some(true),
            Agreement::Silent => None,
        })
        .collect();

    let unstated = stated.contains(&None);
    let joint = |corners: [Corner; 2], agree: bool| {
        let (a, b) = (corners[0].face(), corners[1].face());
        (stated[a].is_none() || stated[b].is_none()).then_some((a, b, !agree))
    };
    let mut mixed = stated.contains(&Some(true));
    if unstated && !mixed {
        fans.shared_edges(Points::Tangled, &soup.faces, joint, |(.., opposed)| mixed |= opposed);
    }
    if !mixed {
        return false;
    }

    let mut surfaces = Surfaces((0..stated.len() as u32).map(|face| (face, false)).collect());
    if unstated {
        let join = |(a, b, opposed)| surfaces.join(a, b, opposed);
        fans.shared_edges(Points::All, &soup.faces, joint, join);
    }

    // For each surface, the vote to turn its root: faces with normals first, then area.
    let mut votes = vec![(0_i32, 0.0); stated.len()];
    for (index, face) in soup.faces.iter().enumerate() {
        let (root, opposed) = surfaces.root(index);
        match stated[index] {
            Some(turn) => votes[root].0 += if turn != opposed { 1 } else { -1 },
            None => {
                votes[root].1 += soup.area_vector(face).length() * if opposed { 1.0 } else { -1.0 }
            }
        }
    }
    for (index, face) in soup.faces.iter_mut().enumerate() {
        let (root, opposed) = surfaces.root(index);
        if stated[index].unwrap_or(opposed != (votes[root] > (0, 0.0))) {
            face.vertices.swap(1, 2);
        }
    }
    true
}

/// Union-find over faces: each has a parent, and whether it is wound against that parent.
struct Surfaces(Vec<(u32, bool)>);

impl Surfaces {
    fn root(&mut self, mut face: usize) -> (usize, bool) {
        let mut opposed = false;
        while self.0[face].0 as usize != face {
            let (parent, step) = self.0[face];
            let (grandparent, next) = self.0[parent as usize];
            self.0[face] = (grandparent, step != next);
            opposed ^= step != next;
            face = grandparent as usize;
        }
        (face, opposed)
    }

    /// A join that closes a Möbius band is ignored, since no winding would satisfy it.
    fn join(&mut self, a: usize, b: usize, opposed: bool) {
        let ((a, first), (b, second)) = (self.root(a), self.root(b));
        if a != b {
            self.0[a.max(b)] = (a.min(b) as u32, first ^ second ^ opposed);
        }
    }
}
