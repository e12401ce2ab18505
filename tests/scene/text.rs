//! One scene, saved again in the ways that editors and Windows save text.

use crate::inspect::{assert_refused, load};
use crate::samples::{borrowed, level_files, text_stl};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

/// Ways to save any text, none of which moves a line.
fn saved_again(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let (marked, windows) = (format!("\u{feff}{text}"), text.replace('\n', "\r\n"));
    vec![
        ("UTF-8 with a mark", marked.clone().into()),
        ("UTF-16 LE", utf16(&marked.replace('\n', "\r\n"), u16::to_le_bytes)),
        ("UTF-16 BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 LE, unmarked", utf16(text, u16::to_le_bytes)),
        ("UTF-16 BE, unmarked", utf16(text, u16::to_be_bytes)),
        ("Windows-1252", encoding_rs::WINDOWS_1252.encode(&windows).0.into()),
        ("accents apart", text.replace('é', "e\u{301}").replace('è', "e\u{300}").into()),
        ("CRLF", windows.clone().into()),
        ("CR", text.replace('\n', "\r").into()),
        ("mixed line ends", text.replacen('\n', "\r\n", 5).into()),
        ("no last line end", text.trim_end().into()),
        ("blank lines at the end", format!("{text}\n \n").into()),
        ("Ctrl-Z at the end", format!("{windows}\x1a").into()),
        ("trailing blanks", text.replace('\n', " \t\n").into()),
        ("indented", text.replace('\n', "\n\t ").into()),
        ("comments", text.replace('\n', " # note\n").into()),
        ("no-break spaces", text.replace(' ', "\u{a0}").into()),
    ]
}

/// Other ways to type the statements of OBJ and MTL.
fn typed_again(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let each_line = |change: &dyn Fn(&str, &str) -> String| {
        let lines = text.lines().map(|line| line.split_once(' ').unwrap());
        lines.map(|(keyword, rest)| change(keyword, rest) + "\n").collect::<String>().into()
    };
    let commas =
        (0..10).fold(text.to_owned(), |text, n| text.replace(&format!("{n}."), &format!("{n},")));
    vec![
        ("tabs", each_line(&|keyword, rest| format!("{keyword}\t\t{rest}"))),
        ("capitals", each_line(&|keyword, rest| format!("{} {rest}", keyword.to_uppercase()))),
        ("wrapped", text.replace(" 1 ", " \\\r\n 1 ").into()),
        ("doubled CR", text.replace('\n', "\r\r\n").into()),
        ("decimal commas", commas.into()),
    ]
}

#[test]
fn level_model_and_materials_saved_again_give_the_same_scene() {
    let files = level_files();
    let expected = load(&borrowed(&files));
    assert_eq!(expected.warnings, []);
    for index in 0..3 {
        let text = str::from_utf8(&files[index].1).unwrap();
        let typed = if index == 0 { Vec::new() } else { typed_again(text) };
        for (way, bytes) in saved_again(text).into_iter().chain(typed) {
            let mut files = files.clone();
            files[index].1 = bytes;
            assert!(load(&borrowed(&files)) == expected, "{}, {way}", files[index].0);
        }
    }
}

#[test]
fn text_stl_saved_again_gives_the_same_scene() {
    let expected = load(&[("a.stl", text_stl().as_bytes())]);
    for (way, bytes) in saved_again(&text_stl()) {
        assert!(load(&[("a.stl", &bytes)]) == expected, "{way}");
    }
}

#[test]
fn line_numbers_survive_every_way_of_saving() {
    for (_, bytes) in saved_again("v 0 0 0\n\n# é\nv 1 x 0\n") {
        assert_refused(&[("a.obj", &bytes)], &["a.obj:4: "]);
    }
}

#[test]
fn utf32_is_refused_by_name() {
    let bytes: Vec<u8> =
        "\u{feff}v 0 0 0\n".chars().flat_map(|c| u32::from(c).to_le_bytes()).collect();
    assert_refused(&[("a.obj", &bytes)], &["UTF-32", "save it as UTF-8"]);
}
