//! Writes PLY files from a header and rows of numbers, as the format's description lays them out.

pub const FORMATS: [&str; 3] = ["ascii", "binary_little_endian", "binary_big_endian"];

/// A unit square with a colour, a normal and coordinates at each corner, a strip that covers it
/// again at z = 1, and an element that means nothing.
pub const RICH: (&str, &str) = (
    "comment TextureFile t.png\nelement vertex 8\nproperty float x\nproperty float y\n\
     property double z\nproperty uchar red\nproperty uchar green\nproperty uchar blue\n\
     element camera 1\nproperty list ushort short path\n\
     element tristrips 1\nproperty list int int vertex_indices\n\
     element face 2\nproperty list uchar int vertex_indices\n\
     property list uchar float texcoord\nproperty int texnumber\n",
    "0 0 0 255 0 0\n1 0 0 0 255 0\n1 1 0 0 0 255\n0 1 0 9 9 9\n\
     0 0 1 1 2 3\n1 0 1 1 2 3\n0 1 1 1 2 3\n1 1 1 1 2 3\n\
     2 -7 7\n5 4 5 6 7 -1\n4 0 1 2 3 8 0 0 1 0 1 1 0 1 0\n3 0 1 4 0 -1\n",
);

fn pack(kind: &str, word: &str, format: &str) -> Vec<u8> {
    let value: f64 = word.parse().unwrap();
    let whole = |length: usize| (value as i64).to_le_bytes()[..length].to_vec();
    let mut bytes = match kind {
        "char" | "uchar" | "int8" | "uint8" => whole(1),
        "short" | "ushort" | "int16" | "uint16" => whole(2),
        "int" | "uint" | "int32" | "uint32" => whole(4),
        "float" | "float32" => (value as f32).to_le_bytes().into(),
        "double" | "float64" => value.to_le_bytes().into(),
        _ => panic!("{kind}"),
    };
    if format == "binary_big_endian" {
        bytes.reverse();
    }
    bytes
}

/// `header` has the lines between `format` and `end_header`, and `rows` a line for each record.
pub fn ply(format: &str, (header, rows): (&str, &str)) -> Vec<u8> {
    let mut bytes = format!("ply\nformat {format} 1.0\n{header}end_header\n").into_bytes();
    if format == "ascii" {
        return [bytes, rows.into()].concat();
    }
    let mut rows = rows.lines();
    for element in header.split("element ").skip(1) {
        let lines = Vec::from_iter(element.lines().map(|line| Vec::from_iter(line.split(' '))));
        for row in rows.by_ref().take(lines[0][1].parse().unwrap()) {
            let mut words = row.split(' ');
            for line in &lines[1..] {
                let (kind, count) = match line[..] {
                    ["property", "list", length, kind, _] => {
                        let count = words.next().unwrap();
                        bytes.extend(pack(length, count, format));
                        (kind, count.parse().unwrap())
                    }
                    ["property", kind, _] => (kind, 1),
                    _ => continue,
                };
                bytes.extend(words.by_ref().take(count).flat_map(|word| pack(kind, word, format)));
            }
        }
    }
    bytes
}

/// The same file with some words of its header replaced.
pub fn edited(bytes: &[u8], old: &str, new: &str) -> Vec<u8> {
    let at = bytes.windows(old.len()).position(|window| window == old.as_bytes()).unwrap();
    [&bytes[..at], new.as_bytes(), &bytes[at + old.len()..]].concat()
}
