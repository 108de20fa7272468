//! `ringspan completions` and `ringspan man`, both drawn from the definitions of the arguments.

use std::io::{self, Write};

use clap::Args;
use clap_complete::Shell;

use super::program;
use crate::console;
use crate::fault::Fault;

const COMPLETIONS_EXAMPLES: &str = "\
Examples, where these folders exist:
  ringspan completions bash > ~/.local/share/bash-completion/completions/ringspan
  ringspan completions fish > ~/.config/fish/completions/ringspan.fish";

const MAN_EXAMPLES: &str = "\
Examples:
  ringspan man | man -l -
  ringspan man > ringspan.1";

/// Print the completion script for a shell
#[derive(Args, Debug)]
#[command(after_help = COMPLETIONS_EXAMPLES)]
pub(crate) struct Completions {
    /// The shell that will read it
    shell: Shell,
}

/// Print the man page, which covers every command
#[derive(Args, Debug)]
#[command(after_help = MAN_EXAMPLES)]
pub(crate) struct Man {}

impl Completions {
    pub fn run(self) -> Result<(), Fault> {
        // The generator panics where it cannot write, so it does not get the real output.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut program(), "ringspan", &mut script);
        console::print_with(|sink| sink.write_all(&script))
    }
}

impl Man {
    pub fn run(self) -> Result<(), Fault> {
        let mut program = program().disable_help_subcommand(true);
        program.build();
        console::print_with(|sink| {
            let page = clap_mangen::Man::new(program.clone());
            page.render_title(sink)?;
            page.render_name_section(sink)?;
            page.render_synopsis_section(sink)?;
            write_examples(&program, ".SH OVERVIEW", sink)?;
            program.get_subcommands().try_for_each(|command| write_section(command, sink))
        })
    }
}

/// What would be a command's own page, one level of headings down.
fn write_section(command: &clap::Command, sink: &mut dyn Write) -> io::Result<()> {
    writeln!(sink, ".SH \"RINGSPAN {}\"", command.get_name().to_uppercase())?;
    let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
    page.render_description_section(&mut text)?;
    page.render_options_section(&mut text)?;
    sink.write_all(String::from_utf8_lossy(&text).replace("\n.SH ", "\n.SS ").as_bytes())?;
    write_examples(command, ".PP", sink)
}

fn write_examples(command: &clap::Command, heading: &str, sink: &mut dyn Write) -> io::Result<()> {
    let Some(examples) = command.get_after_help() else { return Ok(()) };
    writeln!(sink, "{heading}\n.nf\n{}\n.fi", examples.to_string().replace('-', "\\-"))
}
