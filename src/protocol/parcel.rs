//! State that moves from one actor to another inside a message.

use std::any::Any;
use std::fmt::Debug;
use std::sync::{Mutex, PoisonError};

use dyn_clone::DynClone;

trait Contents: Any + Debug + DynClone + Send {}

impl<T: Any + Debug + Clone + Send> Contents for T {}

/// Its receiver takes the contents out, so that they are in one place at any time and are never copied on the way.
#[derive(Debug)]
pub struct Parcel(Mutex<Option<Box<dyn Contents>>>);

impl Parcel {
    pub fn new<T: Any + Debug + Clone + Send>(contents: Box<T>) -> Parcel {
        Parcel(Mutex::new(Some(contents)))
    }

    /// The contents, if they are of that type and nobody has taken them.
    pub fn take<T: Any>(&self) -> Option<Box<T>> {
        let contents: Box<dyn Any> = self.0.lock().unwrap_or_else(PoisonError::into_inner).take()?;
        contents.downcast().ok()
    }
}

/// A copy has contents of its own, as the model checker's copies of a run need.
impl Clone for Parcel {
    fn clone(&self) -> Parcel {
        let contents = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        Parcel(Mutex::new(contents.as_deref().map(dyn_clone::clone_box)))
    }
}
