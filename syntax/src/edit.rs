//! Parsing again after an edit: from the first item that looked at the edited text, until an item starts where, and
//! in the state in which, an old one did.

use std::ops::Range;
use std::sync::Arc;

use crate::parser::parse_item;
use crate::{Entry, File, Span};

/// What an edit did: the entries that had the indices `removed` gave way to those now at `inserted`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Change {
    pub removed: Range<usize>,
    pub inserted: Range<usize>,
}

impl Change {
    /// The least one that covers all the edits between two versions of some entries.
    pub fn between(old: &[Entry], new: &[Entry]) -> Change {
        let same = |(a, b): &(&Entry, &Entry)| Arc::ptr_eq(&a.item, &b.item);
        let prefix = old.iter().zip(new).take_while(same).count();
        let suffix = old[prefix..].iter().rev().zip(new[prefix..].iter().rev()).take_while(same).count();
        Change { removed: prefix..old.len() - suffix, inserted: prefix..new.len() - suffix }
    }
}

impl File {
    /// Writes `text` in place of `span`, which lies in the file and on character boundaries.
    /// Every item outside the change is the same `Arc` as before.
    pub fn edit(&mut self, span: Span, text: &str) -> Change {
        let holder = self.entry_holding(span.start);
        let first =
            self.entries[..holder].iter().position(|entry| entry.start + entry.reach > span.start).unwrap_or(holder);
        let growth = text.len() as i64 - i64::from(span.len());
        let (mut fresh, kept) = self.parse_again(first, span, text, growth);
        for entry in &mut self.entries[kept..] {
            entry.start = (i64::from(entry.start) + growth) as u32;
        }

        let old = &self.entries[first..kept];
        let same = |(old, new): &(&Entry, &mut Entry)| old.item == new.item;
        let reuse = |(old, new): (&Entry, &mut Entry)| new.item = old.item.clone();
        let before = old.iter().zip(&mut fresh).take_while(same).map(reuse).count();
        let after =
            old[before..].iter().rev().zip(fresh[before..].iter_mut().rev()).take_while(same).map(reuse).count();
        let change =
            Change { removed: first + before..kept - after, inserted: first + before..first + fresh.len() - after };
        self.entries.splice(first..kept, fresh);
        self.spread_allowances();
        change
    }

    /// The new entries from the index `first` on, and the index of the first old entry that stays after them.
    fn parse_again(&self, first: usize, span: Span, text: &str, growth: i64) -> (Vec<Entry>, usize) {
        let old = &self.entries;
        let base = old[first].start;
        // The edited text of the entries from `first` to `loaded`.
        let mut window = String::new();
        let mut loaded = self.entry_holding(span.end) + 1;
        window.extend(old[first..loaded].iter().map(|entry| &*entry.item.text));
        window.replace_range((span.start - base) as usize..(span.end - base) as usize, text);

        let (mut fresh, mut position, mut state, mut kept) = (Vec::new(), 0, old[first].item.state, first);
        loop {
            let step = parse_item(&window[position..], self.format(), state);
            if position + step.reach > window.len() && loaded < old.len() {
                let wanted = window.len() + (window.len() - position).max(256);
                while window.len() < wanted && loaded < old.len() {
                    window.push_str(&old[loaded].item.text);
                    loaded += 1;
                }
                continue;
            }
            let (start, is_last) = (base + position as u32, step.is_last);
            (position, state) = (position + step.item.text.len(), step.next);
            fresh.push(Entry::new(start, step));
            if is_last {
                return (fresh, old.len());
            }
            let old_position = i64::from(base) + position as i64 - growth;
            if old_position >= i64::from(span.end) {
                kept += old[kept..].iter().take_while(|entry| i64::from(entry.start) < old_position).count();
                if old
                    .get(kept)
                    .is_some_and(|entry| i64::from(entry.start) == old_position && entry.item.state == state)
                {
                    return (fresh, kept);
                }
            }
        }
    }
}
