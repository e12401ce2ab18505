//! Other drivers, which Mesa gives by environment. It reads that once, so each needs a process.

use std::process::Command;

/// A name, and the environment that selects the driver.
#[derive(Clone, Copy, Debug)]
pub struct Driver(pub &'static str, pub &'static [(&'static str, &'static str)]);

const VERSION: &str = "MESA_GL_VERSION_OVERRIDE";
const YEAR: &str = "MESA_EXTENSION_MAX_YEAR";

pub const LATEST: Driver = Driver("latest", &[]);
pub const GL_2_1: Driver =
    Driver("GL 2.1", &[(VERSION, "2.1"), ("MESA_GLSL_VERSION_OVERRIDE", "120"), (YEAR, "2006")]);
pub const GL_2_0: Driver = Driver("GL 2.0", &[(VERSION, "2.0"), (YEAR, "2004")]);
pub const GL_1_4: Driver = Driver("GL 1.4", &[(VERSION, "1.4"), (YEAR, "2003")]);
pub const GL_1_3: Driver = Driver("GL 1.3", &[(VERSION, "1.3"), (YEAR, "2001")]);
pub const GL_1_2: Driver = Driver("GL 1.2", &[(VERSION, "1.2"), (YEAR, "2000")]);
pub const GL_1_1: Driver = Driver("GL 1.1", &[(VERSION, "1.1"), (YEAR, "1997")]);
#[cfg(target_os = "linux")]
pub const ES_2_0: Driver = Driver("ES 2.0", &[("MESA_GLES_VERSION_OVERRIDE", "2.0")]);
#[cfg(feature = "ink")]
pub const INTERPRETER: Driver = Driver("softpipe", &[("GALLIUM_DRIVER", "softpipe")]);
#[cfg(all(feature = "ink", target_os = "linux"))]
pub const ZINK: Driver =
    Driver("zink", &[("GALLIUM_DRIVER", "zink"), ("LIBGL_ALWAYS_SOFTWARE", "1")]);

/// Mesa's interpreter. llvmpipe takes twenty times as long over a pipeline that it has not seen.
pub const SOFTPIPE: [(&str, &str); 2] = [("GALLIUM_DRIVER", "softpipe"), ("DRAW_USE_LLVM", "0")];

/// Runs `test` on softpipe as `driver`, by starting the calling test again in a child process.
pub fn on_softpipe(driver: Driver, test: impl FnOnce()) {
    const CHILD: &str = "INKSTAGE_TEST_DRIVER";
    match std::env::var(CHILD) {
        Ok(name) if name == driver.0 => return test(),
        Ok(_) => return,
        Err(_) => {}
    }
    let output = Command::new(std::env::current_exe().unwrap())
        .args([std::thread::current().name().unwrap(), "--exact", "--include-ignored"])
        .envs(SOFTPIPE.iter().chain(driver.1).copied())
        .env(CHILD, driver.0)
        .output()
        .unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|text| String::from_utf8_lossy(text));
    assert!(output.status.success() && out.contains(" 1 passed"), "on {}:{out}{errors}", driver.0);
}
