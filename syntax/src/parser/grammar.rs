//! The grammar of every item of every format. Each function parses all the tokens of one item.

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::fault::Fault;
use super::reader::Tokens;
use super::terms::{self, Folded};
use crate::TokenKind::{self, *};
use crate::{Condition, Declaration, Detail, Eval, ItemKind, Rule, Section, Span, Term};

pub(super) type Grammar = fn(Tokens<'_>) -> Result<ItemKind, Fault>;

type Input<'a> = &'a [TokenKind];
type Extra = extra::Err<Fault>;

/// `module name`
pub(super) fn module_start(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    run(tokens, any().ignore_then(place(tokens, Name)).map(|name| ItemKind::ModuleStart { name: Some(name) }))
}

/// `end module name`
pub(super) fn module_end(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let keywords = any().then(any());
    run(tokens, keywords.ignore_then(place(tokens, Name)).map(|name| ItemKind::ModuleEnd { name: Some(name) }))
}

/// `context \ left => right if c1, c2 otherwise ;`, with its guards in either order.
pub(super) fn lrr_rule(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let term = term(tokens, terms::applicative);
    let left = term.then(just(Backslash).ignore_then(term).or_not()).map(|sides| match sides {
        (context, Some(left)) => (Some(context), left),
        (left, None) => (None, left),
    });
    let conditions = term.map(Condition::Holds).separated_by(just(Comma)).at_least(1).collect::<Vec<_>>();
    let conditions = just(If).ignore_then(conditions).map(Vec::into_boxed_slice);
    let otherwise = place(tokens, Otherwise);
    let guards = choice((
        otherwise.map(Some).then(conditions.or_not().map(Option::unwrap_or_default)),
        conditions.then(otherwise.or_not()).map(|(conditions, otherwise)| (otherwise, conditions)),
        empty().map(|()| (None, Box::default())),
    ));
    let rule = left.then_ignore(just(Arrow)).then(term).then(guards).then_ignore(just(Semicolon));
    let rule = rule.map(|(((context, left), right), (otherwise, conditions))| {
        ItemKind::Rule(Rule { context, left, right, conditions, otherwise })
    });
    run(tokens, rule)
}

/// `term == expected ;`
pub(super) fn lrr_eval(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    run(tokens, eval(tokens, terms::applicative).then_ignore(just(Semicolon)))
}

/// The same, where the `;` may be left out.
pub(super) fn open_eval(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    run(tokens, eval(tokens, terms::applicative).then_ignore(just(Semicolon).or_not()))
}

/// `(f a b)`
pub(super) fn ari_eval(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    run(tokens, eval(tokens, terms::s_expression))
}

/// `f(2) ,` or `c ;`: the name, and the token in brackets if the section has such a one.
pub(super) fn list_entry(tokens: Tokens<'_>, section: Section) -> Result<(Span, Option<Span>), Fault> {
    let (name, separator) = (place(tokens, Name), just(Comma).or(just(Semicolon)));
    let bracketed = |kind| place(tokens, kind).delimited_by(just(Open), just(Close));
    match section {
        Section::Func => run(tokens, name.then(bracketed(Integer).or_not()).then_ignore(separator)),
        Section::Unit => run(tokens, name.then(bracketed(Name).map(Some)).then_ignore(separator)),
        _ => run(tokens, name.map(|name| (name, None)).then_ignore(separator)),
    }
}

/// `REC-SPEC Name :`
pub(super) fn rec_start(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let name = any().ignore_then(place(tokens, Name)).then_ignore(just(Colon).or_not());
    run(tokens, name.map(|name| ItemKind::ModuleStart { name: Some(name) }))
}

/// `f : A B -> C`, or `X Y : C` among the variables.
pub(super) fn rec_profile(tokens: Tokens<'_>, section: Section) -> Result<ItemKind, Fault> {
    let name = place(tokens, Name);
    let names = name.then_ignore(just(Comma).or_not()).repeated().at_least(1).collect::<Vec<_>>();
    let names = names.then_ignore(just(Colon));
    let ((names, arguments), result) = match section {
        Section::Var => run(tokens, names.then(empty().to(Vec::new())).then(name)),
        _ => run(tokens, names.then(name.repeated().collect::<Vec<_>>()).then_ignore(just(Arrow)).then(name)),
    }?;
    let detail = Detail::Profile { arguments: arguments.into(), result };
    let declare = |name| Declaration { section, name, detail: detail.clone() };
    Ok(ItemKind::Declarations(names.into_iter().map(declare).collect()))
}

/// `left -> right if a = b and-if c <> d`
pub(super) fn rec_rule(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let term = term(tokens, terms::applicative);
    let condition = term.then(just(Equals).or(just(Differs))).then(term).map(|((left, sign), right)| match sign {
        Equals => Condition::Equal(left, right),
        _ => Condition::Differ(left, right),
    });
    let conditions = just(If).ignore_then(condition.separated_by(just(AndIf)).at_least(1).collect::<Vec<_>>());
    let rule = term.then_ignore(just(Arrow)).then(term).then(conditions.or_not());
    run(tokens, rule.map(|(sides, conditions)| plain_rule(sides, conditions.unwrap_or_default())))
}

/// `(rule left right)`
pub(super) fn ari_rule(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let term = term(tokens, terms::s_expression);
    let sides = term.then(term).delimited_by(just(Open).then(just(Name)), just(Close));
    run(tokens, sides.map(|sides| plain_rule(sides, Vec::new())))
}

/// `(fun f 2)` after one keyword, or the older `(f 2)` after none: the name and the arity.
pub(super) fn bracketed_arity(tokens: Tokens<'_>, keywords: usize) -> Result<(Span, Span), Fault> {
    let start = just(Open).then(just(Name).repeated().exactly(keywords));
    let arity = place(tokens, Name).map_err(|fault| Fault::new(fault.at, &[Integer], None));
    run(tokens, place(tokens, Name).then(arity).delimited_by(start, just(Close)))
}

/// `left -> right`
pub(super) fn trs_rule(tokens: Tokens<'_>) -> Result<ItemKind, Fault> {
    let term = term(tokens, terms::applicative);
    let sides = term.then_ignore(just(Arrow)).then(term).then_ignore(just(Comma).or_not());
    run(tokens, sides.map(|sides| plain_rule(sides, Vec::new())))
}

fn plain_rule((left, right): (Term, Term), conditions: Vec<Condition>) -> ItemKind {
    ItemKind::Rule(Rule { context: None, left, right, conditions: conditions.into(), otherwise: None })
}

type Fold = fn(Tokens<'_>, usize) -> Folded;

fn eval<'a>(tokens: Tokens<'a>, fold: Fold) -> impl Parser<'a, Input<'a>, ItemKind, Extra> {
    let term = term(tokens, fold);
    term.then(just(Equals).ignore_then(term).or_not()).map(|(term, expected)| ItemKind::Eval(Eval { term, expected }))
}

fn term<'a>(tokens: Tokens<'a>, fold: Fold) -> impl Parser<'a, Input<'a>, Term, Extra> + Copy {
    custom(move |input: &mut chumsky::input::InputRef<'a, '_, Input<'a>, Extra>| {
        let start = *input.cursor().inner();
        let (term, end) = fold(tokens, start)?;
        (start..end).for_each(|_| input.skip());
        Ok(term)
    })
}

/// A token of this kind, as its place in the item.
fn place<'a>(tokens: Tokens<'a>, kind: TokenKind) -> impl Parser<'a, Input<'a>, Span, Extra> + Copy {
    just(kind).map_with(move |_, extra: &mut MapExtra<'a, '_, Input<'a>, Extra>| tokens.spans[extra.span().start])
}

fn run<'a, T>(tokens: Tokens<'a>, parser: impl Parser<'a, Input<'a>, T, Extra>) -> Result<T, Fault> {
    parser.parse(tokens.kinds).into_result().map_err(|faults| faults[0])
}
