//! `inkstage completions`: a script that teaches a shell the commands and flags.

use clap_complete::Shell;

use crate::{Result, Verdict, output};

#[derive(clap::Args)]
pub struct Args {
    /// The shell. In bash, for one, run `source <(inkstage completions bash)`
    #[arg(ignore_case = true)]
    shell: Shell,
}

pub fn run(args: &Args, mut program: clap::Command) -> Result<Verdict> {
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut program, "inkstage", &mut script);
    output::print(String::from_utf8(script)?.trim_end())?;
    Ok(Verdict::Done)
}
