//! The resolved items of a module, in chunks that an edit shares with the version before it.

use std::sync::Arc;

use super::{Binding, Meaning, Resolved};

/// By entry of the module; `None` for an entry that holds no term.
#[derive(Clone, Debug, Default)]
pub(super) struct Items {
    /// Each with the index of its first item.
    chunks: Vec<(usize, Arc<Chunk>)>,
    len: usize,
}

/// Some neighbouring items, with a summary that lets a pass over the module skip them.
#[derive(Debug)]
pub(super) struct Chunk {
    items: Vec<Option<Arc<Resolved>>>,
    /// What any of them mentions.
    pub uses: Box<[Binding]>,
    /// Whether one is broken or has a problem.
    pub is_troubled: bool,
    pub has_queries: bool,
}

/// Small in a debug build, so that the tests' short files have many chunks.
const CHUNK_ITEMS: usize = if cfg!(debug_assertions) { 4 } else { 256 };

impl Items {
    pub fn get(&self, index: usize) -> Option<&Arc<Resolved>> {
        let (start, chunk) = &self.chunks[self.chunks.partition_point(|(start, _)| *start <= index).checked_sub(1)?];
        chunk.items.get(index - start)?.as_ref()
    }

    /// The items of the `wanted` chunks, with their indices.
    pub fn within(&self, wanted: fn(&Chunk) -> bool) -> impl Iterator<Item = (usize, &Arc<Resolved>)> {
        let chunks = self.chunks.iter().filter(move |(_, chunk)| wanted(chunk));
        let items = chunks.flat_map(|(start, chunk)| (*start..).zip(&chunk.items));
        items.filter_map(|(index, item)| Some((index, item.as_ref()?)))
    }

    pub fn chunks(&self) -> &[(usize, Arc<Chunk>)] {
        &self.chunks
    }

    /// What the items mention, some of it more than once.
    pub fn uses(&self) -> impl Iterator<Item = Binding> {
        self.chunks.iter().flat_map(|(_, chunk)| &chunk.uses).copied()
    }

    pub fn push(&mut self, chunk: Arc<Chunk>) {
        let start = self.len;
        self.len += chunk.len();
        self.chunks.push((start, chunk));
    }

    /// Adds `item(index)` for each index up to `end`, in chunks of even size.
    pub fn fill(&mut self, end: usize, item: impl Fn(usize) -> Option<Arc<Resolved>>) {
        while self.len < end {
            let count = (end - self.len).div_ceil((end - self.len).div_ceil(CHUNK_ITEMS));
            self.push(Arc::new(Chunk::new((self.len..self.len + count).map(&item).collect())));
        }
    }
}

impl Chunk {
    fn new(items: Vec<Option<Arc<Resolved>>>) -> Chunk {
        let all = || items.iter().flatten();
        let mut uses: Vec<_> = all().flat_map(|item| &item.uses).copied().collect();
        uses.sort_unstable();
        uses.dedup();
        let is_troubled = all().any(|item| item.meaning == Meaning::Broken || !item.problems.is_empty());
        let has_queries = all().any(|item| matches!(item.meaning, Meaning::Query(_)));
        Chunk { items, uses: uses[..].into(), is_troubled, has_queries }
    }

    pub fn len(&self) -> usize {
        self.items.len()
    }
}
