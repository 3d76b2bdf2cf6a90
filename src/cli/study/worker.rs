//! `kopt worker`, which a batch starts for each of its markets.

use std::{io, thread};

use clap::Args;

use crate::cli::exit::{Exit, Failure};
use crate::cli::{signals, terminal};

/// Do what a batch asks on standard input, and end as soon as that closes
#[derive(Args)]
pub struct Serve {
    /// Only for lists of processes
    #[arg(value_name = "MARKET")]
    _name: String,
}

impl Serve {
    pub fn run(self) -> Result<Exit, Failure> {
        let (interrupt, mut request) = (signals::interrupt(), String::new());
        io::stdin()
            .read_line(&mut request)
            .map_err(Failure::fault)?;
        // Only the parent holds the pipe's other end, and the system closes it however the parent
        // dies.
        thread::spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            signals::quit()
        });
        terminal::emit(None, crate::batch::serve(&request, interrupt).as_bytes())
            .map(|()| Exit::Yes)
    }
}
