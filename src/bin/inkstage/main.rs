//! The `inkstage` program: one file a subcommand.

#![forbid(unsafe_code)]

mod animation;
mod bench;
mod cameras;
mod compare;
mod completions;
mod conform;
mod contents;
mod convert;
mod demo;
mod flags;
mod info;
mod inset;
#[cfg(target_os = "linux")]
mod libgl;
mod misplaced;
mod output;
mod render;
mod run;
mod screen;
mod shot;
mod text;
mod transition;
mod turntable;
mod values;
mod view;

use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

/// Every error ends the program with its message, so none needs a type of its own.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

/// Real-time pen and ink, on any OpenGL driver back to 1.1.
///
/// With no command it opens a window as `view` does, or writes a picture if there is no display.
#[derive(Parser)]
#[command(version, after_help = EXIT_STATUS, args_conflicts_with_subcommands = true)]
struct CommandLine {
    #[command(subcommand)]
    command: Option<Command>,

    #[command(flatten)]
    view: view::Args,
}

const EXIT_STATUS: &str = "Exit status: 0 done; 1 `compare` or `conform` found a difference past its tolerance; 2 an error.";

#[derive(Subcommand)]
enum Command {
    /// Show a scene in a window, where H lists the keys
    View(view::Args),
    /// Draw a scene to a picture file, or to the frames of an animation
    Render(render::Args),
    /// Draw a scene on the combiners and in GLSL, and measure the difference
    Compare(compare::Args),
    /// Check this driver with random pipelines: its fixed function and our GLSL against the CPU
    Conform(conform::Args),
    /// Write an editable pen-and-ink level, with its grey textures and screens
    Convert(convert::Args),
    /// Make a halftone screen, or preview one
    Screen(screen::Args),
    /// Time finished frames, after a warm-up
    Bench(bench::Args),
    /// Describe the driver, the back end that is chosen, and why; and what a scene holds
    Info(info::Args),
    /// Run an unmodified OpenGL 1.x program on the emulation: `inkstage run -- glxgears`
    Run(run::Args),
    /// Print a script that completes commands and flags in a shell
    Completions(completions::Args),
}

/// How a command that ran to its end turned out.
enum Verdict {
    Done,
    /// What was compared differs by more than its tolerance.
    Differs,
}

fn main() -> ExitCode {
    match run() {
        Ok(Verdict::Done) => ExitCode::SUCCESS,
        Ok(Verdict::Differs) => ExitCode::from(1),
        Err(error) => {
            output::tell(format_args!("error: {error}"));
            ExitCode::from(2)
        }
    }
}

fn run() -> Result<Verdict> {
    let parsed = CommandLine::try_parse();
    let words = Vec::from_iter(std::env::args_os().skip(1));
    misplaced::check(&CommandLine::command(), &words, parsed.as_ref().err())?;
    let program = parsed.unwrap_or_else(|error| error.exit());
    match program.command.unwrap_or(Command::View(program.view.or_picture())) {
        Command::View(args) => view::run(&args),
        Command::Render(args) => render::run(&args),
        Command::Compare(args) => compare::run(&args),
        Command::Conform(args) => conform::run(&args),
        Command::Convert(args) => convert::run(&args),
        Command::Screen(args) => screen::run(&args),
        Command::Bench(args) => bench::run(&args),
        Command::Info(args) => info::run(&args),
        Command::Run(args) => run::run(&args),
        Command::Completions(args) => completions::run(&args, CommandLine::command()),
    }
}
