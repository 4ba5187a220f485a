//! Smaran's table of classes, in the notation of the paper.

use std::fmt;

use lrr_engine::internal::watch::Class;
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::Describer;

#[derive(Clone, Debug, Serialize)]
pub struct Table {
    classes: Vec<Row>,
    /// How many are left out.
    more: usize,
}

#[derive(Clone, Debug, Serialize)]
struct Row {
    number: u32,
    signatures: Vec<Signature>,
    more: usize,
    /// Whether the step made or changed it.
    changed: bool,
}

#[derive(Clone, Debug, Serialize)]
struct Signature {
    text: String,
    unreduced: bool,
}

const MOST_CLASSES: usize = 60;
const MOST_SIGNATURES: usize = 12;
const MOST_ARGUMENTS: usize = 12;

impl Describer<'_> {
    /// Of a long table, the classes that differ from the `earlier` ones are kept first.
    pub fn table(&self, classes: &[Class], earlier: Option<&[Class]>) -> Table {
        let earlier: Option<FxHashMap<_, _>> = earlier.map(|all| all.iter().map(|it| (it.number, it)).collect());
        let is_changed = |class: &Class| earlier.as_ref().is_some_and(|all| all.get(&class.number) != Some(&class));
        let (mut kept, same): (Vec<_>, Vec<_>) = classes.iter().partition(|class| is_changed(class));
        kept.extend(same);
        kept.truncate(MOST_CLASSES);
        kept.sort_by_key(|class| class.number);
        let rows = kept.iter().map(|class| self.row(class, is_changed(class)));
        Table { classes: rows.collect(), more: classes.len() - kept.len() }
    }

    fn row(&self, class: &Class, changed: bool) -> Row {
        let all = class.signatures.iter().enumerate();
        let shown = all.filter(|&(index, _)| index < MOST_SIGNATURES || class.unreduced == Some(index));
        let signatures = shown.map(|(index, (head, arguments))| {
            let numbers: String = arguments.iter().take(MOST_ARGUMENTS).map(|class| format!(" {class}")).collect();
            let text = match arguments.len() {
                0 => self.symbol(head),
                1..=MOST_ARGUMENTS => format!("⟨{}{numbers}⟩", self.symbol(head)),
                _ => format!("⟨{}{numbers} …⟩", self.symbol(head)),
            };
            Signature { text, unreduced: class.unreduced == Some(index) }
        });
        let signatures: Vec<_> = signatures.collect();
        Row { number: class.number, more: class.signatures.len() - signatures.len(), signatures, changed }
    }
}

/// `0: {2*}  1: {⟨fib 0⟩, ⟨f 3 0⟩*}`
impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let more = |count: usize| (count > 0).then(|| format!("and {count} more"));
        let classes = self.classes.iter().map(|class| {
            let starred =
                class.signatures.iter().map(|it| format!("{}{}", it.text, if it.unreduced { "*" } else { "" }));
            format!("{}: {{{}}}", class.number, starred.chain(more(class.more)).collect::<Vec<_>>().join(", "))
        });
        out.write_str(&classes.chain(more(self.more)).collect::<Vec<_>>().join("  "))
    }
}
