//! Hints for the processor's cache. They change no result.
//!
//! A large fleet does not fit in the cache, and a handler is a few hundred instructions, so waiting for memory would
//! take most of a run. The engines know who is next, and fetch ahead.

const LINE: usize = 64;

/// Begins to fetch a whole value.
#[inline(always)]
pub fn fetch<T>(value: &T) {
    let start = std::ptr::from_ref(value).cast::<u8>();
    for offset in (0..size_of::<T>()).step_by(LINE).chain([size_of::<T>().saturating_sub(1)]) {
        branches::prefetch_read_data::<u8, 0>(start.wrapping_add(offset));
    }
}

/// A stretch of memory that is only ever fetched, never read. It may have gone stale.
#[derive(Clone, Copy, Debug, Default)]
pub struct Whereabouts {
    start: usize,
    end: usize,
}

impl Whereabouts {
    /// A value, with this many bytes on either side.
    pub fn around<T>(value: &T, margin: usize) -> Whereabouts {
        let start = std::ptr::from_ref(value).addr();
        Whereabouts { start: start.saturating_sub(margin), end: start + size_of::<T>() + margin }
    }

    #[inline(always)]
    pub fn fetch(self) {
        for address in (self.start & !(LINE - 1)..self.end).step_by(LINE) {
            branches::prefetch_read_data::<u8, 1>(std::ptr::without_provenance(address));
        }
    }
}
