//! Hints for the processor's cache. They change no result.
//!
//! A large fleet does not fit in the cache, and a handler is a few hundred instructions, so waiting for memory would
//! take most of a run. The engines know who is next, and fetch ahead.

const LINE: usize = 64;

/// Begins to fetch a whole value that is about to be used.
#[inline(always)]
pub fn fetch<T: ?Sized>(value: &T) {
    MemoryRange::of(value).lines().for_each(branches::prefetch_read_data::<u8, 0>);
}

/// The addresses at which a value lay. They are only ever prefetched and never read, so it does no harm if the value
/// has since moved.
#[derive(Clone, Copy, Debug, Default)]
pub struct MemoryRange {
    start: usize,
    end: usize,
}

impl MemoryRange {
    #[inline(always)]
    pub fn of<T: ?Sized>(value: &T) -> MemoryRange {
        let start = std::ptr::from_ref(value).addr();
        MemoryRange { start, end: start + size_of_val(value) }
    }

    /// Begins to fetch it into the level 2 cache, which has room for what many actors need.
    #[inline(always)]
    pub fn fetch(self) {
        self.lines().for_each(branches::prefetch_read_data::<u8, 1>);
    }

    #[inline(always)]
    fn lines(self) -> impl Iterator<Item = *const u8> {
        (self.start / LINE..self.end.div_ceil(LINE)).map(|line| std::ptr::without_provenance(line * LINE))
    }
}
