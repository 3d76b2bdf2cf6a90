//! Doing a task in a child process, so that a crash or a lack of memory ends only that.

use std::ffi::OsString;
use std::io::{self, Read, Write};
use std::process::{Child, Command, Output, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::BatchError;
use super::task::{Done, Task};
use crate::Interrupt;

/// A child stops its own search in time, but not its reading or a solver that hangs.
const GRACE: Duration = Duration::from_secs(30);
/// The time between two looks at the interrupt.
const POLL: Duration = Duration::from_millis(50);

/// A command that reads one line, prints what [`serve`] makes of it, and ends as soon as its
/// standard input closes.
///
/// `kopt worker` is one. It gets `--` and the market's name as further arguments, for lists of
/// processes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Worker {
    program: OsString,
    arguments: Vec<OsString>,
}

/// Does what a batch of this same release has asked of its [`Worker`], and returns the answer.
pub fn serve(request: &str, interrupt: Interrupt) -> String {
    let answer = serde_json::from_str(request)
        .map_err(BatchError::fault)
        .and_then(|mut task: Task| {
            task.options.search.interrupt = interrupt;
            task.perform()
        });
    serde_json::to_string(&answer).expect("all keys are text")
}

impl Worker {
    /// The command `program` with these `arguments`.
    pub fn new(
        program: impl Into<OsString>,
        arguments: impl IntoIterator<Item: Into<OsString>>,
    ) -> Self {
        Self {
            program: program.into(),
            arguments: arguments.into_iter().map(Into::into).collect(),
        }
    }

    /// The child is killed on an interrupt, or when it is far past its time limit.
    pub(super) fn perform(&self, name: &str, task: &Task) -> Result<Done, BatchError> {
        let search = &task.options.search;
        let patience = search.time_limit.map_or(Duration::MAX, |limit| {
            limit.saturating_mul(2).saturating_add(GRACE)
        });
        let started = Instant::now();
        let keep_waiting = || started.elapsed() < patience && !search.interrupt.is_triggered();
        let request = serde_json::to_string(task).map_err(BatchError::fault)?;
        let ended = self
            .spawn(name)
            .and_then(|child| ask(child, &request, keep_waiting));
        let ended = ended.map_err(|error| {
            BatchError::fault(format_args!("cannot run a process for it: {error}"))
        })?;
        let Output {
            status,
            stdout,
            stderr,
        } = ended.ok_or_else(|| {
            BatchError::fault("its process ran far past the time limit, and was killed")
        })?;
        serde_json::from_slice(&stdout).unwrap_or_else(|_| {
            let last_words = String::from_utf8_lossy(&stderr);
            let cause = format!(
                "its process crashed or ran out of memory ({status})\n{}",
                last_words.trim()
            );
            Err(BatchError::fault(cause.trim_end()))
        })
    }

    fn spawn(&self, name: &str) -> io::Result<Child> {
        let mut command = Command::new(&self.program);
        command.args(&self.arguments).args(["--", name]);
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()
    }
}

/// Gives nothing if the child had to be killed.
fn ask(
    mut child: Child,
    request: &str,
    keep_waiting: impl Fn() -> bool,
) -> io::Result<Option<Output>> {
    // Waiting would close it, which the child takes for the parent's death.
    let mut lifeline = child.stdin.take();
    // A child that dies before it reads shows that in its status.
    _ = lifeline.as_mut().map(|pipe| writeln!(pipe, "{request}"));
    let (stdout, stderr) = (child.stdout.take(), child.stderr.take());
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::channel();
        let stderr = scope.spawn(|| drain(stderr));
        scope.spawn(move || sender.send(drain(stdout)));
        let stdout = loop {
            match receiver.recv_timeout(POLL) {
                Ok(stdout) => break Some(stdout),
                Err(RecvTimeoutError::Timeout) if keep_waiting() => {}
                Err(_) => break child.kill().map(|()| None)?,
            }
        };
        let (status, stderr) = (child.wait()?, stderr.join().unwrap_or_default());
        Ok(stdout.map(|stdout| Output {
            status,
            stdout,
            stderr,
        }))
    })
}

/// A pipe that breaks has given all that it will; the exit status tells why.
fn drain(pipe: Option<impl Read>) -> Vec<u8> {
    let mut bytes = Vec::new();
    let _ = pipe.map(|mut pipe| pipe.read_to_end(&mut bytes));
    bytes
}
