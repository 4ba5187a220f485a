//! The text that was written last, from which a shared subterm is copied instead of being printed again.

use std::io::{self, Write};

use crate::{Graph, Head, NodeId, TermView};

const CHUNK_BYTES: usize = 1 << 16;
const KEPT_BYTES: usize = 1 << 20;
/// With fewer symbols than this for each node, there is too little to copy.
const LEAST_SHARING: u64 = 8;
const UNKNOWN: u32 = u32::MAX;

#[derive(Default)]
pub struct Window {
    /// By node: the length of its text, and where that last began. Empty if nothing is to be copied.
    texts: Vec<(u32, Option<u64>)>,
    /// The bytes that have left the buffer.
    dropped: u64,
    /// The bytes at the start of the buffer that have been written.
    flushed: usize,
}

impl Window {
    pub fn new(graph: &Graph, length_of: impl Fn(&Head) -> Option<usize>) -> Self {
        let mut window = Self::default();
        if graph.tree_size() / LEAST_SHARING < graph.nodes().len() as u64 {
            return window;
        }
        for node in graph.nodes() {
            let head = length_of(&graph.head_of(node)).and_then(|length| length.try_into().ok()).unwrap_or(UNKNOWN);
            // A bracket or a comma stands before each argument, and a bracket after the last.
            let closed = head.saturating_add((graph.arguments_of(node).len() > 0).into());
            let lengths = graph.arguments_of(node).map(|argument| window.texts[argument.to_bits() as usize].0);
            let length = lengths.fold(closed, |sum, length| sum.saturating_add(length).saturating_add(1));
            window.texts.push((length, None));
        }
        window
    }

    /// Appends the node's text if the buffer still holds it. Else the caller is about to print it.
    #[inline]
    pub fn repeats(&mut self, node: NodeId, buffer: &mut Vec<u8>) -> bool {
        let Some((length, start)) = self.texts.get_mut(node.to_bits() as usize) else { return false };
        let earlier = start.replace(self.dropped + buffer.len() as u64);
        let Some(from) = earlier.filter(|_| *length != UNKNOWN).and_then(|start| start.checked_sub(self.dropped))
        else {
            return false;
        };
        buffer.extend_from_within(from as usize..from as usize + *length as usize);
        true
    }

    #[inline]
    pub fn is_full(&self, buffer: &[u8]) -> bool {
        buffer.len() - self.flushed >= CHUNK_BYTES
    }

    pub fn flush(&mut self, buffer: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
        out.write_all(&buffer[self.flushed..])?;
        let kept = if self.texts.is_empty() { 0 } else { KEPT_BYTES };
        if buffer.len() > 4 * kept {
            self.dropped += buffer.drain(..buffer.len() - kept).len() as u64;
        }
        self.flushed = buffer.len();
        Ok(())
    }
}
