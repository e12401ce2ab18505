//! Flags as people type them, and what the program says of a scene.

use image::RgbaImage;

use crate::program::{Desk, in_project};

/// The picture on standard output, with these arguments added.
fn piped(desk: &Desk, arguments: &[&str]) -> RgbaImage {
    let mut command = desk.command("render square.obj --style plain -o -");
    if !arguments.contains(&"--size") {
        command.args(["--size", "32x24"]);
    }
    let output = command.args(arguments).output().unwrap();
    assert!(output.status.success(), "{arguments:?}: {}", String::from_utf8_lossy(&output.stderr));
    image::load_from_memory_with_format(&output.stdout, image::ImageFormat::Png)
        .unwrap()
        .into_rgba8()
}

#[test]
fn each_spelling_gives_the_same_picture() {
    let desk = Desk::new();
    let groups: [(&str, &[&str]); 7] = [
        ("--background", &["ff0000", "#f00", "red", "RED", "rgb(255, 0, 0)"]),
        ("--background", &["none", "transparent"]),
        ("--size", &["40x30", "40*30", "40 x 30", "40,30"]),
        ("--eye", &["-4,2,3", "[-4, 2, 3]", "(-4,2,3)", "-4 2 3", "-4; 2; 3"]),
        ("--up", &["z", "+Z", "Z-up"]),
        ("--card", &["tnt2", "TNT2", "TNT 2"]),
        ("--backend", &["glsl", "GLSL"]),
    ];
    for (flag, spellings) in groups {
        let first = piped(&desk, &[flag, spellings[0]]);
        for spelling in &spellings[1..] {
            assert!(piped(&desk, &[flag, spelling]) == first, "{flag} {spelling}");
        }
    }
    assert_eq!(piped(&desk, &["--background", "navy"])[(0, 0)].0, [0, 0, 128, 255]);
    assert!(!desk.path("-").exists());
}

#[test]
fn what_cannot_be_meant_is_refused_with_a_way_out() {
    let desk = Desk::new();
    desk.write("other.obj", "");
    let cases = [
        ("render square.obj other.obj -o a.png", "`other.obj` is one file too many"),
        ("square.obj other.obj", "[[model]]"),
        ("render square.obj a.png", "-o a.png"),
        ("render square.obj --up -Z -o a.png", "rotate"),
        ("render square.obj --card tnt3 -o a.png", "tnt2"),
        ("render square.obj --background #ff000080 -o a.png", "expected a colour"),
        ("render square.obj --frames 2 -o -", "one picture"),
    ];
    for (words, advice) in cases {
        let errors = desk.refusal(words);
        assert!(errors.contains(advice), "{words}: {errors}");
    }
}

#[test]
fn info_lists_what_a_scene_holds() {
    let desk = Desk::new();
    let text = std::fs::read(in_project("tests/file-cases/ortho-inside-room/case.gltf")).unwrap();
    let mut file: serde_json::Value = serde_json::from_slice(&text).unwrap();
    let mut add = |list: &str, item| {
        let list = file[list].as_array_mut().unwrap();
        list.push(item);
        list.len() - 1
    };
    // The times 0 and 1.5.
    let buffer =
        add("buffers", serde_json::json!({"byteLength": 8, "uri": "data:;base64,AAAAAAAAwD8="}));
    let view = add("bufferViews", serde_json::json!({"buffer": buffer, "byteLength": 8}));
    let input = add(
        "accessors",
        serde_json::json!({"bufferView": view, "componentType": 5126, "type": "SCALAR", "count": 2}),
    );
    file["animations"] =
        serde_json::json!([{"name": "Walk", "samplers": [{"input": input, "output": 0}]}]);
    (file["nodes"][2]["name"], file["materials"][1]["name"]) = ("Plan".into(), "Walls".into());
    desk.write("room.gltf", file.to_string());

    let scene = &desk.json("info room.gltf")["scene"];
    assert_eq!((&scene["triangles"], &scene["bounds"]["max"][0]), (&24.into(), &5.0.into()));
    assert_eq!(scene["animations"], serde_json::json!([{"name": "Walk", "seconds": 1.5}]));
    assert_eq!(scene["cameras"][0]["orthographic"], true);
    let text = desk.ok("info room.gltf");
    for line in [
        "driver ",
        "0 (Plan): orthographic",
        "0 (Walk): 1.5 s",
        "Walls: 12 triangles\n",
        "single-sided",
    ] {
        assert!(text.contains(line), "{text}");
    }
    assert!(desk.refusal("info gone.obj").contains("gone.obj"));
}

#[test]
#[cfg(unix)]
fn bash_completes_a_flags_values() {
    let desk = Desk::new();
    desk.write("script", desk.ok("completions bash"));
    let typed = "source ./script; COMP_WORDS=(inkstage render --style wo); COMP_CWORD=3; \
                 _inkstage inkstage wo --style; echo ${COMPREPLY[@]}";
    let mut bash = std::process::Command::new("bash");
    assert_eq!(
        crate::program::outcome(bash.args(["-c", typed]).current_dir(desk.path(""))).out.trim(),
        "woodcut"
    );
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        assert!(desk.ok(&format!("completions {shell}")).contains("background"), "{shell}");
    }
}
