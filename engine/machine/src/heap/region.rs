//! Address space, reserved once and paid for page by page as it is touched.

use std::io;
use std::sync::Arc;

use memmap2::{MmapMut, MmapOptions};

use super::WORD;

/// A part of a region that is filled from its start.
#[derive(Clone, Copy, Debug)]
pub struct Space {
    pub start: usize,
    pub top: usize,
    pub end: usize,
}

impl Space {
    pub const NOTHING: Self = Self { start: 0, top: 0, end: 0 };

    /// The addresses of two neighbours, to test against.
    pub fn joined(self, other: Self) -> Self {
        let (start, end) = (self.start.min(other.start), self.end.max(other.end));
        Self { start, top: end, end }
    }

    pub fn used(&self) -> usize {
        self.top - self.start
    }

    pub fn capacity(&self) -> usize {
        self.end - self.start
    }

    #[inline]
    pub fn contains(&self, address: usize) -> bool {
        address.wrapping_sub(self.start) < self.end - self.start
    }

    #[inline]
    pub fn take(&mut self, words: usize) -> usize {
        let address = self.top;
        self.top += words * WORD;
        debug_assert!(self.top <= self.end);
        address
    }
}

pub struct Region {
    map: Arc<MmapMut>,
    start: usize,
}

/// The size of a huge page. Spaces start at a multiple of it.
const ALIGNMENT: usize = 2 << 20;

impl Region {
    /// A region that holds spaces of these sizes, at ascending addresses.
    pub fn reserve<const N: usize>(sizes: [usize; N]) -> io::Result<(Self, [Space; N])> {
        let sizes = sizes.map(|size| size.next_multiple_of(ALIGNMENT));
        let mut map = MmapOptions::new().len(sizes.iter().sum::<usize>() + ALIGNMENT).no_reserve_swap().map_anon()?;
        let start = map.as_mut_ptr().expose_provenance();
        let mut next = start.next_multiple_of(ALIGNMENT);
        let spaces = sizes.map(|size| {
            next += size;
            Space { start: next - size, top: next - size, end: next }
        });
        let region = Self { map: Arc::new(map), start };
        spaces.iter().for_each(|space| region.prefer_huge_pages(space));
        Ok((region, spaces))
    }

    /// Both ends of a space keep small pages, so that a small run stays small.
    fn prefer_huge_pages(&self, space: &Space) {
        #[cfg(target_os = "linux")]
        if let Some(length) = space.capacity().checked_sub(2 * ALIGNMENT) {
            // Only advice: without it the heap is slower, no more.
            let _ = self.map.advise_range(memmap2::Advice::HugePage, space.start - self.start + ALIGNMENT, length);
        }
        #[cfg(not(target_os = "linux"))]
        let _ = space;
    }

    /// Has another core fetch the pages of a range, which changes no byte. `false` while it is busy with the last.
    pub fn warm(&self, range: std::ops::Range<usize>) -> bool {
        if Arc::strong_count(&self.map) > 1 {
            return false;
        }
        #[cfg(target_os = "linux")]
        {
            let (map, offset) = (self.map.clone(), range.start - self.start);
            // Without the thread, or on an older kernel, each page is fetched when it is first written.
            let _ = std::thread::Builder::new()
                .stack_size(64 << 10)
                .spawn(move || map.advise_range(memmap2::Advice::PopulateWrite, offset, range.len()));
        }
        #[cfg(not(target_os = "linux"))]
        let _ = range;
        true
    }

    /// Returns the pages of a range that holds nothing live to the system.
    pub fn release(&self, range: std::ops::Range<usize>) {
        let start = range.start.next_multiple_of(ALIGNMENT);
        #[cfg(unix)]
        if start < range.end {
            let advice = memmap2::UncheckedAdvice::DontNeed;
            // SAFETY: the range is dead, and no reference points into the region, so zeroing it is unobservable.
            let _ = unsafe { self.map.unchecked_advise_range(advice, start - self.start, range.end - start) };
        }
        #[cfg(not(unix))]
        let _ = (start, &self.map, self.start);
    }
}
