//! Writes an LRR module, which can say all that any format can.

use lrr_core::SymbolId;
use lrr_core::axioms::Theory;
use lrr_core::resolve::Binding;
use lrr_syntax::{File, Format};

use super::System;
use super::names::Names;

/// Where a list of names goes on in a new line.
const LINE_WIDTH: usize = 100;

pub fn write(system: &System) -> String {
    let names = Names::new(system, [], spell);
    let spelling = |symbol: SymbolId| names.signature[symbol].spelling.to_string();
    let declared = || system.symbols.iter().copied().filter(|symbol| !symbol.is_predefined());
    let exported = system.unit.exports(system.unit.main_module()).iter().filter_map(|(_, binding)| match binding {
        Binding::Function(symbol) if !symbol.is_predefined() => Some(*symbol),
        _ => None,
    });
    // The other formats hide nothing.
    let exported: Vec<_> =
        if system.unit.root().tree.format().is_lrr() { exported.collect() } else { declared().collect() };
    let functions = declared().map(|symbol| match system.arity(symbol) {
        0 => spelling(symbol),
        arity => format!("{}({arity})", spelling(symbol)),
    });

    let mut lines = vec![format!("module {}", spell(&system.name))];
    lines.extend(names.legend("#"));
    lines.extend(list("export", exported.into_iter().map(spelling)));
    lines.extend(list("var", names.variables.iter().map(|variable| variable.to_string())));
    lines.extend(list("func", functions));
    lines.extend(list("memo", declared().filter(|&symbol| names.signature[symbol].memo).map(spelling)));
    for keyword in ["ac", "assoc", "comm", "conj"] {
        let listed = declared().filter(|&symbol| section_of(&names.signature[symbol]) == Some(keyword));
        lines.extend(list(keyword, listed.map(spelling)));
    }
    let with_unit = |symbol| Some(format!("{}({})", spelling(symbol), spelling(names.signature[symbol].unit?)));
    lines.extend(list("unit", declared().filter_map(with_unit)));
    for (index, (_, rule)) in system.rules().enumerate() {
        let variables = names.of_variables(&rule.variables);
        let print = |term: &lrr_core::Term| names.print(term.root(), &variables);
        let mut line = String::from(if index == 0 { "rule " } else { "" });
        line.extend(rule.context.iter().map(|context| print(context) + " \\ "));
        line += &format!("{} => {}", print(&rule.left), print(&rule.right));
        if !rule.conditions.is_empty() {
            line += &format!(" if {}", rule.conditions.iter().map(print).collect::<Vec<_>>().join(", "));
        }
        lines.push(line + if rule.otherwise { " otherwise ;" } else { " ;" });
    }
    for (index, (_, query)) in system.queries.iter().enumerate() {
        let variables = names.of_variables(&query.variables);
        let sides =
            std::iter::once(&query.term).chain(&query.expected).map(|term| names.print(term.root(), &variables));
        lines.push(format!("{}{} ;", if index == 0 { "eval " } else { "" }, sides.collect::<Vec<_>>().join(" == ")));
    }
    lines.push(format!("end module {}", spell(&system.name)));
    File::parse(&lines.join("\n"), Format::Module).formatted()
}

fn section_of(symbol: &lrr_core::Symbol) -> Option<&'static str> {
    match symbol.theory {
        Theory::Free => None,
        Theory::Commutative => Some("comm"),
        Theory::Associative => Some("assoc"),
        Theory::AssociativeCommutative => Some(if symbol.conjunction { "conj" } else { "ac" }),
    }
}

fn list(keyword: &str, names: impl Iterator<Item = String>) -> Option<String> {
    let (mut text, mut width) = (String::new(), 0);
    for name in names {
        let fits = width == 0 || width + name.len() < LINE_WIDTH;
        width = if fits { width } else { 0 } + name.len() + ", ".len();
        text += if text.is_empty() { keyword } else { "," };
        text.extend([if fits { " " } else { "\n" }, &name]);
    }
    (!text.is_empty()).then(|| text + " ;")
}

fn spell(name: &str) -> String {
    Format::Module.spell(&name.replace(['`', '\n', '\r'], "'")).map_or_else(|| "_".to_owned(), String::from)
}
