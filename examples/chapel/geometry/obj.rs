//! The mesh as Wavefront OBJ text, with each distinct value written once.

use std::collections::BTreeMap;

use super::Mesh;
use super::normals::corner_normals;
use crate::material::Material;

/// The lines of one attribute, each of `N` numbers in thousandths.
struct Attribute<const N: usize> {
    keyword: &'static str,
    indices: BTreeMap<[i32; N], usize>,
    text: String,
}

impl<const N: usize> Attribute<N> {
    fn new(keyword: &'static str) -> Self {
        Self { keyword, indices: BTreeMap::new(), text: String::new() }
    }

    fn index(&mut self, thousandths: [i32; N]) -> usize {
        let next = self.indices.len() + 1;
        *self.indices.entry(thousandths).or_insert_with(|| {
            let numbers = thousandths.map(|value| (f64::from(value) / 1000.0).to_string());
            self.text += &format!("{} {}\n", self.keyword, numbers.join(" "));
            next
        })
    }
}

/// The text of the OBJ file, whose materials are in the file `library`.
pub fn text(mesh: &Mesh, library: &str) -> String {
    let (mut positions, mut uvs, mut normals) =
        (Attribute::new("v"), Attribute::new("vt"), Attribute::new("vn"));
    let smooth = corner_normals(&mesh.faces);
    let mut faces = String::new();
    for material in Material::ALL {
        faces += &format!("usemtl {}\n", material.name());
        for (face, smooth) in mesh.faces.iter().zip(&smooth) {
            if face.material != material {
                continue;
            }
            faces.push('f');
            for (corner, &normal) in face.corners.iter().zip(smooth) {
                let uv = (corner.uv / material.tile() * 1000.0 + 0.0137).round().as_ivec2();
                // Hundredths are within half a degree, and let many more corners share a line.
                let normal = (normal * 100.0).round().as_ivec3() * 10;
                faces += &format!(
                    " {}/{}/{}",
                    positions.index(corner.millimetres().to_array()),
                    uvs.index(uv.to_array()),
                    normals.index(normal.to_array()),
                );
            }
            faces.push('\n');
        }
    }
    let header = format!("{}\n# Metres, Y up.\nmtllib {library}\no chapel\n", crate::NOTICE);
    [header, positions.text, uvs.text, normals.text, faces].concat()
}
