//! The words for each [`Problem`].

use lrr_syntax::{Code, Diagnostic, Format, Item, Span, without_typography};

use super::declare::spelling;
use super::suggest::Suggester;
use super::{Binding, ModuleId, Place, Problem, ProblemKind, Unit};
use crate::Builtin;

/// Words the problems of one unit.
pub(super) struct Wording<'a> {
    unit: &'a Unit,
    suggester: Suggester,
}

const MOST_RELATED: usize = 20;

impl<'a> Wording<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        Self { unit, suggester: Suggester::new() }
    }

    /// The diagnostic for a problem of an item that starts at `start`. Its related places name their files.
    pub fn diagnostic(&mut self, module: ModuleId, item: &Item, start: u32, problem: &Problem) -> Diagnostic {
        let (unit, name, span) = (self.unit, item.name(problem.span), problem.span.shifted(start));
        let new = |message: String| Diagnostic::new(problem.kind.code(), span, message);
        let plain = |message: &str| new(message.to_owned());
        match &problem.kind {
            ProblemKind::UnknownName(arity) => self.unknown_name(new, module, item.format(), name, *arity as usize),
            ProblemKind::UnknownSort => {
                let nearest = self.suggester.nearest(usize::MAX, name, unit.names.sort_names.iter(), |_| true);
                with_suggestion(new(format!("unknown sort `{name}`")), nearest.as_deref())
            }
            ProblemKind::Ambiguous => {
                let scope = &unit.names.scopes[module.index()];
                let rivals = [&scope.names, &scope.ambiguous].into_iter().filter_map(|table| table.get(name));
                let diagnostic = new(format!("two imports export a `{name}`, and either could be meant"));
                rivals.fold(diagnostic.with_help("Rename one of them."), |diagnostic, &rival| {
                    self.declared(diagnostic, rival, "one is declared here")
                })
            }
            ProblemKind::Arity { binding: Binding::Variable(_), .. } => new(format!(
                "`{name}` is a variable, and takes no arguments"
            ))
            .with_help("A function cannot be a value. Pass a constant, and give rules for an `apply(2)` of your own."),
            ProblemKind::Arity { binding, given } => {
                let given = if *given == 0 { "none".to_owned() } else { given.to_string() };
                let wanted = match unit.names.is_associative(*binding) {
                    true => "2 or more arguments".to_owned(),
                    false => arguments(unit.arity(*binding)),
                };
                let message = format!("`{name}` takes {wanted}, but is given {given}");
                let note = if item.format() == Format::Trs { "its arity comes from here" } else { "declared here" };
                let mut diagnostic = self.declared(new(message), *binding, note);
                if *binding == Binding::Function(Builtin::Subtract.symbol()) && given == "1" {
                    diagnostic = diagnostic.with_help("To negate `x`, write `-(0, x)`.");
                }
                diagnostic
            }
            ProblemKind::Duplicate(first) => {
                let owner = unit.definition(*first).map(|first| first.module).filter(|&owner| owner != module);
                let message = match owner {
                    Some(owner) => format!("`{name}` is already imported from `{}`", unit.module(owner).name()),
                    None => format!("`{name}` is declared twice"),
                };
                self.declared(new(message), *first, "first declared here")
            }
            ProblemKind::DuplicateModule(header) => {
                let first = unit.module(module).source().tree.entries()[*header].span();
                new(format!("this file already has a module `{name}`")).with_related(None, first, "the first is here")
            }
            ProblemKind::UnboundVariable => {
                new(format!("variable `{name}` is not on the left side, so it has no value"))
                    .with_help("A rule can use only the variables that its left side binds.")
            }
            ProblemKind::VariableLeftSide => {
                new(format!("the left side is the variable `{name}`, which matches every term"))
                    .with_help("A left side starts with a function or a constant.")
            }
            ProblemKind::ValueLeftSide => plain("a literal or a set cannot be a left side")
                .with_help("A left side starts with a function or a constant."),
            ProblemKind::OpenSetPattern => plain("a set on a left side cannot hold variables")
                .with_help("Match the set with one variable, and take it apart with `member`, `nth` or `delete`."),
            ProblemKind::CollapsedLeftSide => {
                plain("without its units the left side is a variable, which matches every term")
                    .with_help("A unit is dropped wherever it stands, so it needs no rule.")
            }
            ProblemKind::RuleForUnit(function) => {
                new(format!("this rule rewrites the unit of `{}`", unit.signature()[*function].spelling))
                    .with_help("A unit is dropped before any rule sees it, so it must be a constant without rules.")
            }
            ProblemKind::ContextWithoutConjunction => plain("a context rule needs a conjunction, and none is declared")
                .with_help("List the function that joins the context under `conj`."),
            ProblemKind::Repeated(others) => repeated(new, name, others, start),
            ProblemKind::NotOwnFunction => new(format!("`{name}` is not a declared function"))
                .with_help("`memo` and the axioms apply to the functions of a `func` section."),
            ProblemKind::NotBinary => {
                let diagnostic = new(format!("this axiom needs a function of two arguments, which `{name}` is not"));
                unit.lookup(module, name).into_iter().fold(diagnostic, |it, f| self.declared(it, f, "declared here"))
            }
            ProblemKind::UnitWithoutAxiom => new(format!("`{name}` is not associative, so it cannot have a unit"))
                .with_help("List it under `ac` or `assoc`."),
            ProblemKind::UnitNotConstant => new(format!("a unit is a constant, which `{name}` is not")),
            ProblemKind::SecondUnit(function) => {
                let function = &unit.signature()[*function];
                let first = function.unit.map_or("", |first| &unit.signature()[first].spelling);
                new(format!("`{}` already has the unit `{first}`", function.spelling))
            }
            ProblemKind::ImportedFunction(function) => {
                let diagnostic = new(format!("`{name}` is imported, so it cannot be given a new axiom here"))
                    .with_help("State the axiom in the module that declares the function.");
                self.declared(diagnostic, Binding::Function(*function), "declared here")
            }
            ProblemKind::IdleMemo => new(format!("`memo` has no effect on `{name}`, which is associative"))
                .with_help("To remember results, call it from a function of your own, and list that under `memo`."),
            ProblemKind::MissingImport(nearest) => {
                let files = match item.format() {
                    Format::Rec => format!("`{}.rec`", name.to_lowercase()),
                    _ => format!("`{name}.m` or `{name}.lrr`"),
                };
                let nearest = nearest.as_ref().map(|near| spelling(item.format(), near));
                with_suggestion(new(format!("cannot find module `{name}`")), nearest.as_deref())
                    .with_help(format!("There is no {files} beside this file or in the import folders."))
            }
            ProblemKind::LaterImport => {
                new(format!("module `{name}` comes later in this file")).with_help("Move it above this module.")
            }
            ProblemKind::UnreadableImport(cause) => new(format!("cannot read module `{name}`: {cause}")),
            ProblemKind::ImportCycle(cycle) => new(format!("the imports form a cycle: {cycle}")),
            ProblemKind::SecondImport => plain("a term file has only one module"),
        }
    }

    fn unknown_name(
        &mut self,
        new: impl Fn(String) -> Diagnostic,
        module: ModuleId,
        format: Format,
        name: &str,
        arity: usize,
    ) -> Diagnostic {
        let unit = self.unit;
        let private = unit.module(module).imports().find_map(|import| match unit.lookup(import, name)? {
            function @ Binding::Function(_) => Some((import, function)),
            _ => None,
        });
        if let Some((import, function)) = private {
            let message = format!("`{name}` is not exported by `{}`", unit.module(import).name());
            let owner = unit.definition(function).map_or(import, |definition| definition.module);
            let help = match unit.exports(owner).iter().any(|&(_, exported)| exported == function) {
                true => format!("Import `{}`, which exports it.", unit.module(owner).name()),
                false => format!("Add it to the `export` list of `{}`.", unit.module(owner).name()),
            };
            return self.declared(new(message).with_help(help), function, "declared here");
        }
        if let Some(plain) = without_typography(name).filter(|plain| unit.lookup(module, plain).is_some()) {
            let diagnostic = new(format!("unknown name `{name}`, which is typographic"));
            return with_suggestion(diagnostic, Some(&spelling(format, &plain.into())))
                .with_help("Word processors and PDF files put these in.");
        }
        let fits = |binding| unit.arity(binding) == arity;
        let nearest = self.suggester.nearest(module.index(), name, unit.visible(module), fits);
        let own = own_spelling(name, arity).filter(|_| format.is_lrr());
        let nearest = nearest.filter(|near| own.is_none() || unit.lookup(module, near).is_some_and(fits));
        let nearest = nearest.map(|near| spelling(format, &near));
        let diagnostic = with_suggestion(new(format!("unknown name `{name}`")), nearest.as_deref());
        if let Some(own) = own.filter(|_| nearest.is_none()) {
            return diagnostic.with_help(format!("{own} For a `{name}` of your own, declare it under `func`."));
        }
        let lacks_import = unit.module(module).link.problems.iter().any(|(_, it)| it.kind.code() == Code::Import);
        match (nearest, format, arity) {
            (_, Format::Module, 0) if name == "_" => {
                diagnostic.with_help("There is no wildcard: give each such place a variable of its own.")
            }
            (None, ..) if lacks_import => diagnostic.with_help("It may come from the import that failed."),
            (None, Format::Module, 0) => diagnostic.with_help("Declare it under `var` or `func`."),
            (None, Format::Module, _) => {
                diagnostic.with_help(format!("Declare it under `func`, as `{name}({arity})`."))
            }
            _ => diagnostic,
        }
    }

    fn declared(&self, diagnostic: Diagnostic, binding: Binding, note: &str) -> Diagnostic {
        let Some(definition) = self.unit.definition(binding) else { return diagnostic };
        let Place { file, span } = self.unit.place_of(definition);
        diagnostic.with_related(Some(file), span, note)
    }
}

fn with_suggestion(mut diagnostic: Diagnostic, nearest: Option<&str>) -> Diagnostic {
    let (Some(nearest), span) = (nearest, diagnostic.span) else { return diagnostic };
    diagnostic.message += &format!("; did you mean `{nearest}`?");
    diagnostic.with_fix(format!("Change to `{nearest}`"), span, nearest)
}

fn repeated(new: impl Fn(String) -> Diagnostic, name: &str, others: &[Span], start: u32) -> Diagnostic {
    let times = if others.len() == 1 { "twice".to_owned() } else { format!("{} times", others.len() + 1) };
    let diagnostic = new(format!("`{name}` stands {times} on the left side, so the rule needs equal arguments"))
        .with_help("They are normalized to be compared, and the system is not orthogonal.");
    let others = others.iter().take(MOST_RELATED);
    others.fold(diagnostic, |it, span| it.with_related(None, span.shifted(start), format!("`{name}` again")))
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

/// How LRR says what other languages have built in under this name.
fn own_spelling(name: &str, arity: usize) -> Option<&'static str> {
    Some(match (name, arity) {
        ("True" | "TRUE" | "False" | "FALSE", 0) => "The booleans are `true` and `false`.",
        ("cons", 2) => "The built-in list constructor is `:`, as in `:(1, nil)`.",
        ("mod" | "div", 2) => "The built-in quotient is `/`, and the remainder `%`.",
        ("&&" | "||", 2) | ("!", 1) => "The logical built-ins are `and`, `or` and `not`.",
        ("<>" | "/=" | "=/=", 2) => "The built-in inequality is `!=`.",
        ("if", 3) => "No `if` is built in, but a rule can have a condition: `f(x) => x if >(x, 0) ;`.",
        _ => return None,
    })
}
