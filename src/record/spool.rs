//! Hands what a run records to a second thread, which formats and writes it.

use std::thread::{self, JoinHandle};

use crossbeam_channel::{Sender, bounded};

use super::WriteError;

const BATCH: usize = 4096;
/// A slow disk holds up the run once this many batches wait, so memory stays bounded.
const BATCHES_IN_FLIGHT: usize = 16;

/// The files at the far end of a spool.
pub trait Sink<T>: Send + Sized + 'static {
    fn write(&mut self, batch: Vec<T>) -> Result<(), WriteError>;

    fn close(self) -> Result<(), WriteError> {
        Ok(())
    }
}

/// The run's end of the channel.
pub struct Spool<T> {
    batch: Vec<T>,
    batches: Sender<Vec<T>>,
    writer: JoinHandle<Result<(), WriteError>>,
    failed: bool,
}

impl<T: Send + 'static> Spool<T> {
    pub fn to(mut sink: impl Sink<T>) -> Spool<T> {
        let (batches, inbox) = bounded(BATCHES_IN_FLIGHT);
        let writer = thread::spawn(move || {
            inbox.into_iter().try_for_each(|batch| sink.write(batch))?;
            sink.close()
        });
        Spool { batch: Vec::new(), batches, writer, failed: false }
    }

    pub fn push(&mut self, item: T) {
        self.batch.push(item);
        if self.batch.len() == BATCH {
            let batch = std::mem::replace(&mut self.batch, Vec::with_capacity(BATCH));
            self.failed |= self.batches.send(batch).is_err();
        }
    }

    /// Whether the writer has given up. [`Spool::close`] tells why.
    pub fn has_failed(&self) -> bool {
        self.failed
    }

    pub fn close(self) -> Result<(), WriteError> {
        // Sending fails only if the writer has, and then its own error is the one to report.
        let _ = self.batches.send(self.batch);
        drop(self.batches);
        self.writer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    }
}
