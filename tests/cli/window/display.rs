//! An X server of a test's own, and a viewer on it that is driven with xdotool.

use std::fs::File;
use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use image::{Rgba, RgbaImage};

use crate::program::{Desk, alike};

/// Only a test that fails waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

/// A process that ends with the test, however that ends.
struct Process(Child);

impl Drop for Process {
    fn drop(&mut self) {
        self.0.kill().ok();
        self.0.wait().ok();
    }
}

/// The server is asked to end, so that it removes its socket.
struct Server(Child);

impl Drop for Server {
    fn drop(&mut self) {
        Command::new("sh").arg("-c").arg(format!("kill {}", self.0.id())).status().ok();
        self.0.wait().ok();
    }
}

pub struct Display {
    _server: Server,
    pub yard: Desk,
}

impl Display {
    pub fn new(environment: &[(&'static str, &str)]) -> Self {
        let mut yard = Desk::with_yard();
        let flags = "-displayfd 1 -screen 0 800x600x24 -nolisten tcp -nocursor -noreset -fbdir";
        let mut command = Command::new("Xvfb");
        command
            .args(flags.split(' '))
            .arg(yard.path(""))
            .stdout(Stdio::piped())
            .stderr(Stdio::null());
        let mut server = Server(command.spawn().expect("Xvfb is installed"));
        // It finds a free display, and prints the number once it is ready.
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        assert!(!number.is_empty(), "Xvfb did not start");
        yard.environment.push(("DISPLAY", format!(":{}", number.trim())));
        yard.environment.push(("WINIT_X11_SCALE_FACTOR", "1".into()));
        yard.environment.extend(environment.iter().map(|&(name, value)| (name, value.into())));
        Self { _server: server, yard }
    }

    /// Starts the program, and waits until it shows a scene.
    pub fn open(&self, arguments: &str) -> Window<'_> {
        let log = |name: &str| File::create(self.yard.path(name)).unwrap();
        let child = self.yard.command(arguments).stdout(log("out")).stderr(log("err")).spawn();
        let mut window = Window {
            display: self,
            process: Process(child.unwrap()),
            id: String::new(),
            size: (0, 0),
        };
        window.id = window.until("a window", |window| {
            assert_eq!(window.process.0.try_wait().unwrap(), None, "{}", window.log("err"));
            Some(self.xdotool("search --onlyvisible --name ^inkstage:")).filter(|id| !id.is_empty())
        });
        window.send(&format!("windowmove {0} 0 0 windowfocus --sync {0}", window.id));
        window.measure();
        window
    }

    fn xdotool(&self, arguments: &str) -> String {
        let mut command = Command::new("xdotool");
        command.envs(self.yard.environment.clone()).args(arguments.split(' '));
        let output = command.output().expect("xdotool is installed");
        String::from_utf8(output.stdout).unwrap().trim().into()
    }
}

pub struct Window<'a> {
    display: &'a Display,
    process: Process,
    id: String,
    size: (u32, u32),
}

impl Window<'_> {
    pub fn send(&self, commands: &str) {
        self.display.xdotool(commands);
    }

    pub fn press(&self, keys: &str) {
        self.send(&format!("key {keys}"));
    }

    pub fn resize(&mut self, width: u32, height: u32) {
        self.send(&format!("windowsize {} {width} {height}", self.id));
        self.measure();
    }

    fn measure(&mut self) {
        let geometry = self.display.xdotool(&format!("getwindowgeometry {}", self.id));
        let (width, height) = geometry.rsplit(' ').next().unwrap().split_once('x').unwrap();
        self.size = (width.parse().unwrap(), height.parse().unwrap());
    }

    /// What the program has written to `out` or to `err`.
    pub fn log(&self, name: &str) -> String {
        std::fs::read_to_string(self.display.yard.path(name)).unwrap()
    }

    /// Xvfb keeps its screen in a file, in the format of `xwd`.
    fn screenshot(&self) -> RgbaImage {
        let file = std::fs::read(self.display.yard.path("Xvfb_screen0")).unwrap();
        let field = |index: usize| u32::from_be_bytes(file.as_chunks().0[index]);
        let (header, row, colors) = (field(0), field(12), field(19));
        RgbaImage::from_fn(self.size.0, self.size.1, |x, y| {
            let at = (header + 12 * colors + y * row + 4 * x) as usize;
            Rgba([file[at + 2], file[at + 1], file[at], 255])
        })
    }

    pub fn until<T>(&mut self, what: &str, mut found: impl FnMut(&mut Self) -> Option<T>) -> T {
        let start = Instant::now();
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            if start.elapsed() > PATIENCE {
                let name = format!("window-{}.png", self.process.0.id());
                let path = std::path::Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
                self.screenshot().save(&path).ok();
                panic!("waited in vain for {what}; see {}\n{}", path.display(), self.log("err"));
            }
            std::thread::sleep(Duration::from_millis(20));
        }
    }

    pub fn shows(&mut self, what: &str, holds: impl Fn(&RgbaImage) -> bool) -> RgbaImage {
        self.until(what, |window| Some(window.screenshot()).filter(&holds))
    }

    /// Presses keys that must change the window to `expected`.
    pub fn turns_to(&mut self, keys: &str, expected: &RgbaImage) {
        assert!(!alike(&self.screenshot(), expected), "{keys} has nothing to change");
        self.press(keys);
        self.shows(keys, |picture| alike(picture, expected));
    }

    pub fn is_titled(&mut self, start: &str) {
        let ask = format!("getwindowname {}", self.id);
        self.until(start, |window| window.display.xdotool(&ask).starts_with(start).then_some(()));
    }

    /// Presses F12, which also waits until all earlier input has been handled.
    pub fn save(&mut self) -> Saved {
        let printed = self.log("out").len();
        self.press("F12");
        let line = self.until("a command", |window| {
            Some(window.log("out")[printed..].strip_suffix('\n')?.to_owned())
        });
        let (flags, name) =
            line.strip_prefix("inkstage render ").unwrap().split_once(" -o ").unwrap();
        Saved { flags: flags.into(), picture: self.display.yard.image(name) }
    }

    pub fn quits(mut self) {
        self.press("Escape");
        let status = self.until("the end", |window| window.process.0.try_wait().unwrap());
        assert_eq!(status.code(), Some(0), "{}", self.log("err"));
    }
}

/// A picture, and the flags of the command that was printed for it.
pub struct Saved {
    pub flags: String,
    pub picture: RgbaImage,
}

impl Saved {
    pub fn point(&self, flag: &str) -> inkstage::glam::Vec3 {
        let value = self.flags.split(' ').skip_while(|word| *word != flag).nth(1).unwrap();
        inkstage::glam::Vec3::from_slice(&Vec::from_iter(
            value.split(',').map(|part| part.parse().unwrap()),
        ))
    }
}
