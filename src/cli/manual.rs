//! `kopt completions` and `kopt man`.

use std::io::Write;

use clap::{Args, Command};
use clap_complete::Shell;
use clap_mangen::Man;

use crate::cli::exit::{Exit, Failure};
use crate::cli::terminal;

/// Print a script that completes kopt's commands and flags in a shell
#[derive(Args)]
#[command(after_help = "\
Example:
  kopt completions bash > ~/.local/share/bash-completion/completions/kopt")]
pub struct Completions {
    /// The shell
    shell: Shell,
}

impl Completions {
    pub fn run(self, cli: Command) -> Result<Exit, Failure> {
        // The generators would offer hidden commands too.
        let mut shown = Command::new("kopt")
            .version(env!("CARGO_PKG_VERSION"))
            .args(cli.get_arguments())
            .subcommands(visible(&cli));
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut shown, "kopt", &mut script);
        terminal::emit(None, &script).map(|()| Exit::Yes)
    }
}

/// Print the man page, which covers every command
#[derive(Args)]
#[command(after_help = "\
Example:
  kopt man > ~/.local/share/man/man1/kopt.1")]
pub struct Manual;

impl Manual {
    pub fn run(self, cli: Command) -> Result<Exit, Failure> {
        terminal::emit(None, &page(cli).map_err(Failure::fault)?).map(|()| Exit::Yes)
    }
}

fn visible(cli: &Command) -> impl Iterator<Item = &Command> {
    cli.get_subcommands()
        .filter(|command| !command.is_hide_set())
}

fn page(cli: Command) -> std::io::Result<Vec<u8>> {
    let mut cli = cli.disable_help_subcommand(true);
    cli.build();
    let mut page = Vec::new();
    let top = Man::new(cli.clone());
    for section in [
        Man::render_title,
        Man::render_name_section,
        Man::render_synopsis_section,
        Man::render_description_section,
    ] {
        section(&top, &mut page)?;
    }
    for command in visible(&cli) {
        writeln!(page, ".SH \"KOPT {}\"", command.get_name().to_uppercase())?;
        let (man, mut sections) = (Man::new(command.clone()), Vec::new());
        for section in [
            Man::render_description_section,
            Man::render_synopsis_section,
            Man::render_options_section,
        ] {
            section(&man, &mut sections)?;
        }
        if command.has_subcommands() {
            let names: Vec<_> = command.get_subcommands().map(Command::get_name).collect();
            writeln!(
                sections,
                ".SH SUBCOMMANDS\n{}.\nEach takes \\-\\-help.",
                names.join(", ")
            )?;
        }
        page.extend(
            String::from_utf8_lossy(&sections)
                .replace("\n.SH ", "\n.SS ")
                .into_bytes(),
        );
    }
    writeln!(
        page,
        ".SH \"EXAMPLES AND EXIT CODES\"\n.nf\n{}\n.fi",
        cli.get_after_help()
            .map(ToString::to_string)
            .unwrap_or_default()
            .replace('-', "\\-")
    )?;
    Ok(page)
}
