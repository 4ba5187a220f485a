//! Tree, TGR and Smaran with their six strategies, after Verma and Guo's "The Laboratory for Rapid Rewriting Version
//! 3.0" and "Does Unification Help in Normalization?". `docs/strategies.md` is their manual.
//!
//! | part | job |
//! |---|---|
//! | `engines`, `strategy` | what the rest of LRR sees |
//! | `terms` | the graph, or the classes |
//! | `rules` | a program, prepared for matching and building |
//! | `order` | the strategies, which choose places |
//! | `run` | reducing those places |
//! | `variants`, `extension` | Smaran's history under renaming, and when rules are added |

mod engines;
mod extension;
mod order;
mod rules;
mod run;
mod strategy;
mod terms;
mod variants;

pub use engines::{Smaran, Tgr};
use lrr_core::Subterm;
pub use rules::alu_candidates;
pub use strategy::Strategy;

/// Every subterm after its arguments, from the left: the order in which the paper builds terms and numbers classes.
fn postorder(term: Subterm<'_>) -> impl Iterator<Item = Subterm<'_>> {
    let (mut open, mut next) = (Vec::new(), 0);
    std::iter::from_fn(move || {
        loop {
            let is_over = |&mut (end, _): &mut (usize, Subterm<'_>)| end <= next;
            if let Some((_, subterm)) = open.pop_if(is_over) {
                return Some(subterm);
            }
            let subterm = (next < term.size()).then(|| term.at(next))?;
            open.push((next + subterm.size(), subterm));
            next += 1;
        }
    })
}
