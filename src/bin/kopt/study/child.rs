//! Running one command in a child process, so that a crash or a lack of memory ends only that.

use std::ffi::OsString;
use std::io::{self, Read};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use clap::{Args, Subcommand};

use crate::compare::Compare;
use crate::exit::{Exit, Failure};
use crate::generate::Generate;
use crate::search::ENDED_EARLY;
use crate::{signals, terminal};

/// Run a command for a batch, and end as soon as standard input closes
#[derive(Args)]
pub struct Worker {
    #[command(subcommand)]
    task: Task,
}

#[derive(Subcommand)]
enum Task {
    Compare(Box<Compare>),
    Generate(Box<Generate>),
}

impl Worker {
    pub fn run(self) -> Result<Exit, Failure> {
        // Only the parent holds the pipe's other end, and the system closes it however the parent dies.
        thread::spawn(|| {
            let _ = io::copy(&mut io::stdin(), &mut io::sink());
            signals::quit()
        });
        match self.task {
            Task::Compare(command) => command.run().inspect(|&exit| {
                if exit == Exit::Stopped && signals::interrupt().is_triggered() {
                    terminal::tell(format_args!("warning: {ENDED_EARLY}: its process got a signal"));
                }
            }),
            Task::Generate(command) => command.run(),
        }
    }
}

/// What a child that ended in good order has printed.
pub struct Printed {
    pub output: Vec<u8>,
    pub notes: String,
}

impl Printed {
    /// Whether a signal or a failing solver ended the search, and not its time limit.
    pub fn was_cut_short(&self) -> bool {
        self.notes.lines().any(|note| note.starts_with(&format!("warning: {ENDED_EARLY}")))
    }
}

/// Runs `kopt worker ARGUMENTS`. The child is killed on Ctrl-C, or when it is far past `time_limit`.
pub fn run(arguments: impl IntoIterator<Item = OsString>, time_limit: Option<Duration>) -> Result<Printed, Failure> {
    // A child stops its own search in time, but not its reading or a solver that hangs.
    const GRACE: Duration = Duration::from_secs(30);
    let patience = time_limit.map_or(Duration::MAX, |limit| limit.saturating_mul(2).saturating_add(GRACE));
    let ended = spawn(arguments).and_then(|child| wait(child, patience));
    let ended = ended.map_err(|error| Failure::fault(format_args!("cannot run a process for it: {error}")))?;
    let Output { status, stdout, stderr } =
        ended.ok_or_else(|| Failure::fault("its process ran far past the time limit, and was killed"))?;
    let notes = String::from_utf8_lossy(&stderr).trim().to_owned();
    let is = |exit: Exit| status.code() == Some(exit as i32);
    if is(Exit::Yes) || is(Exit::Stopped) && !stdout.is_empty() {
        return Ok(Printed { output: stdout, notes });
    }
    Err(match format!("\n{notes}").split_once("\nerror: ") {
        Some((_, cause)) if is(Exit::BadInput) => Failure::bad_input(cause),
        Some((_, cause)) => Failure::fault(cause),
        None => Failure::fault(format!("its process crashed or ran out of memory ({status})\n{notes}").trim_end()),
    })
}

fn spawn(arguments: impl IntoIterator<Item = OsString>) -> io::Result<Child> {
    let mut command = Command::new(std::env::current_exe()?);
    command.arg("worker").args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn()
}

/// Gives nothing if the child had to be killed.
fn wait(mut child: Child, patience: Duration) -> io::Result<Option<Output>> {
    const POLL: Duration = Duration::from_millis(50);
    let (started, interrupt) = (Instant::now(), signals::interrupt());
    // Waiting would close it, which the child takes for the parent's death.
    let _lifeline = child.stdin.take();
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let stderr = scope.spawn(|| drain(stderr));
        scope.spawn(move || sender.send(drain(stdout)));
        let stdout = loop {
            match receiver.recv_timeout(POLL) {
                Ok(stdout) => break Some(stdout),
                Err(RecvTimeoutError::Timeout) if started.elapsed() < patience && !interrupt.is_triggered() => {}
                Err(_) => break child.kill().map(|()| None)?,
            }
        };
        let (status, stderr) = (child.wait()?, stderr.join().unwrap_or_default());
        Ok(stdout.map(|stdout| Output { status, stdout, stderr }))
    })
}

/// A pipe that breaks has given all that it will; the exit status tells why.
fn drain(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    bytes
}
