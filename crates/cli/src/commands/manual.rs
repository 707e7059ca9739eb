//! `qedbf completions` and `qedbf man`, both made from the definition of the command line.

use super::Cli;
use crate::console;
use clap::CommandFactory;
use clap_complete::Shell;
use files::Failure;
use std::path::Path;

pub fn print_completions(shell: Shell) -> Result<u8, Failure> {
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "qedbf", &mut script);
    console::print(String::from_utf8_lossy(&script)).map(|()| 0)
}

/// Writes `qedbf.1`, `qedbf-check.1` and so on.
pub fn write_pages(folder: &Path) -> Result<u8, Failure> {
    std::fs::create_dir_all(folder).map_err(|error| files::failure_in(folder, error))?;
    let mut root = Cli::command().disable_help_subcommand(true);
    root.build();
    let mut pending = vec![&root];
    while let Some(command) = pending.pop() {
        pending.extend(command.get_subcommands().filter(|it| !it.is_hide_set()));
        let page = clap_mangen::Man::new(command.clone());
        files::write(&folder.join(page.get_filename()), |out| page.render(out))?;
    }
    Ok(0)
}
