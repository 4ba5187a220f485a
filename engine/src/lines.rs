//! Line numbers for messages and for the public interface.

use lrr_core::resolve::Source;
use lrr_syntax::FileId;
use rustc_hash::FxHashMap;

/// Reads each file once, when it is first asked about.
#[derive(Default)]
pub struct Lines(FxHashMap<FileId, (String, Vec<usize>)>);

impl Lines {
    /// The line and the column in characters, both from 1.
    pub fn locate(&mut self, source: &Source, offset: u32) -> (usize, usize) {
        let (text, starts) = self.0.entry(source.id).or_insert_with(|| {
            let text = source.tree.text();
            let ends = text.match_indices(['\n', '\r']).filter(|&(at, _)| !text[at..].starts_with("\r\n"));
            let starts = std::iter::once(0).chain(ends.map(|(at, _)| at + 1)).collect();
            (text, starts)
        });
        let line = starts.partition_point(|&start| start <= offset as usize);
        (line, text[starts[line - 1]..offset as usize].chars().count() + 1)
    }
}
