//! Compiling a C program, and running it on the library as `inkstage run` would.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const NAMES: [&str; 7] = [
    "libGL.so.1",
    "libGL.so",
    "libOpenGL.so.0",
    "libGLX.so.0",
    "libGLX.so",
    "libEGL.so.1",
    "libEGL.so",
];

pub const KINDS: [&str; 3] = ["core", "compat", "es"];

pub struct Program {
    folder: TempDir,
    /// The words that go before the program's name, such as `timeout 60`.
    pub wrapper: Vec<String>,
}

pub struct Printed {
    pub out: String,
    pub errors: String,
}

impl Program {
    /// Compiles a file of tests/programs, which may include `generated` as generated.h.
    pub fn new(source: &str, libraries: &[&str], generated: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let library = std::env::current_exe().unwrap().with_file_name("libinkstage_libgl.so");
        assert!(library.exists(), "{} has not been built", library.display());
        for name in NAMES {
            std::os::unix::fs::symlink(&library, folder.path().join(name)).unwrap();
        }
        std::fs::write(folder.path().join("generated.h"), generated).unwrap();
        let mut cc = Command::new("cc");
        cc.current_dir(folder.path()).args(["-I.", "-pthread", "-o", "program"]);
        cc.arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/programs").join(source));
        printed(cc.args(libraries));
        Self { folder, wrapper: vec!["timeout".into(), "60".into()] }
    }

    fn path(&self) -> PathBuf {
        self.folder.path().join("program")
    }

    /// What a run that must succeed prints. `settings` are the library's variables, less their `INKSTAGE_`.
    #[track_caller]
    pub fn run(&self, arguments: &str, settings: &[(&str, &str)]) -> Printed {
        let mut command = Command::new(&self.wrapper[0]);
        command.args(&self.wrapper[1..]).arg(self.path()).args(arguments.split_whitespace());
        command.env("LD_LIBRARY_PATH", self.folder.path());
        command.envs(settings.iter().map(|(name, value)| (format!("INKSTAGE_{name}"), value)));
        let printed = printed(&mut command);
        assert!(!printed.errors.contains("inkstage: bug"), "{command:?}: {}", printed.errors);
        printed
    }

    /// Runs on each kind of real context, where the library must have nothing to say.
    #[track_caller]
    pub fn passes(&self, case: &str) {
        for kind in KINDS {
            assert_eq!(self.run(case, &[("GL", kind)]).reports(), [""; 0], "{case} on {kind}");
        }
    }
}

impl Printed {
    /// The library's lines.
    pub fn reports(&self) -> Vec<&str> {
        self.errors.lines().filter_map(|line| line.strip_prefix("inkstage: ")).collect()
    }
}

#[track_caller]
fn printed(command: &mut Command) -> Printed {
    let output = command.output().unwrap();
    let [out, errors] =
        [output.stdout, output.stderr].map(|it| String::from_utf8_lossy(&it).into_owned());
    assert!(output.status.success(), "{command:?}: {}\n{out}{errors}", output.status);
    Printed { out, errors }
}
