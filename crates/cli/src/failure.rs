//! How a command ends.

use std::io;
use std::process::ExitCode;

use forkline::{ErrorKind, LimitError};

use crate::options::limit_message;
use crate::output::{Message, Print};

pub(crate) type Outcome = Result<Status, Failure>;

/// The exit status. Of several, the greatest stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Status {
    Fine = 0,
    /// An input was rejected, or an ambiguity found.
    Rejected = 1,
    /// Bad usage, file or grammar.
    Invalid = 2,
    Limit = 3,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}

/// Why work stopped, and what to tell the user.
#[derive(Debug)]
pub(crate) struct Failure {
    status: Status,
    messages: Vec<Message>,
    /// Set if it is the output that failed, so that no further work has a point.
    output: Option<io::Error>,
}

impl Failure {
    pub(crate) fn new(status: Status, messages: Vec<Message>) -> Self {
        Self {
            status,
            messages,
            output: None,
        }
    }

    pub(crate) fn invalid(title: impl Into<String>) -> Self {
        Self::new(Status::Invalid, vec![Message::error(title)])
    }

    pub(crate) fn limit(title: impl Into<String>) -> Self {
        Self::new(Status::Limit, vec![Message::error(title)])
    }

    /// `doing` is such as "read g.cfg".
    pub(crate) fn cannot(doing: impl std::fmt::Display, error: &io::Error) -> Self {
        let reason = error.to_string().to_lowercase();
        let reason = reason.split(" (os error").next().unwrap_or_default();
        Self::invalid(format!("cannot {doing}: {reason}"))
    }

    /// Adds the way out.
    pub(crate) fn help(self, help: impl Into<String>) -> Self {
        self.with_last(|message| message.help(help))
    }

    /// Adds a fact.
    pub(crate) fn detail(self, detail: impl Into<String>) -> Self {
        self.with_last(|message| message.detail(detail))
    }

    /// For a cause that makes all later messages noise.
    pub(crate) fn first_only(mut self) -> Self {
        self.messages.truncate(1);
        self
    }

    fn with_last(mut self, change: impl FnOnce(Message) -> Message) -> Self {
        let last = self.messages.pop();
        self.messages.extend(last.map(change));
        self
    }

    /// Tells a failure of one piece of work from one of the output.
    pub(crate) fn unless_output(mut self) -> io::Result<Self> {
        self.output.take().map_or(Ok(self), Err)
    }

    pub(crate) fn into_messages(self) -> impl Iterator<Item = Message> {
        self.messages.into_iter()
    }

    pub(crate) fn status(&self) -> Status {
        self.status
    }

    /// What went wrong, on one line.
    pub(crate) fn summary(&self) -> &str {
        self.messages.first().map_or("", Message::title)
    }

    /// Prints the messages.
    pub(crate) fn report(self) -> Status {
        self.messages.iter().for_each(Message::print);
        self.status
    }
}

/// A failure to write results. A reader that has gone away has had all that it wanted.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        let failure = match error.kind() {
            io::ErrorKind::BrokenPipe => Self::new(Status::Fine, Vec::new()),
            _ => Self::cannot("write the output", &error),
        };
        Self {
            output: Some(error),
            ..failure
        }
    }
}

impl From<LimitError> for Failure {
    fn from(error: LimitError) -> Self {
        Self::new(Status::Limit, vec![limit_message(error)])
    }
}

impl From<forkline::Error> for Failure {
    fn from(error: forkline::Error) -> Self {
        if let Some(limit) = error.limit() {
            return limit.into();
        }
        let status = match error.kind() {
            ErrorKind::Rejected => Status::Rejected,
            ErrorKind::Limit => Status::Limit,
            _ => Status::Invalid,
        };
        let failure = Self::new(status, vec![Message::of_error(&error)]);
        match error.kind() {
            ErrorKind::Conflicts => failure.help(
                "--driver glr takes any grammar, and `check --explain` explains each conflict",
            ),
            _ => failure,
        }
    }
}
